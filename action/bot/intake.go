package bot

import (
	"context"
	"database/sql"
	"sync"
	"time"
)

// An intake stores deliveries so that they survive a power cut: GitHub never
// sends one again. Those that arrive during one commit share the next, so a
// burst does not wait for the disk once for each.
type intake struct {
	queue      *queue
	committing sync.Mutex

	mu     sync.Mutex
	next   *shipment
	latest time.Time // when the last commit began
}

const (
	lull        = 15 * time.Millisecond
	longestWait = 2 * time.Second
)

// awaitLull holds a run back while deliveries pour in. GitHub does not repeat
// one that is answered late, whereas a run can wait, and then answers more of them.
func (in *intake) awaitLull(ctx context.Context) {
	for limit := time.Now().Add(longestWait); ctx.Err() == nil && time.Now().Before(limit); time.Sleep(lull) {
		in.mu.Lock()
		quiet := in.next == nil && time.Since(in.latest) >= lull
		in.mu.Unlock()
		if quiet {
			return
		}
	}
}

type shipment struct {
	requests []request
	commit   func() error // only its first call does the work
}

// store takes no context, since a genuine delivery is worth keeping even if its
// sender has hung up.
func (in *intake) store(requests []request) error {
	in.mu.Lock()
	if in.next == nil {
		in.next = &shipment{commit: sync.OnceValue(in.commitNext)}
	}
	s := in.next
	s.requests = append(s.requests, requests...)
	in.mu.Unlock()
	return s.commit()
}

func (in *intake) commitNext() error {
	in.committing.Lock()
	defer in.committing.Unlock()
	in.mu.Lock()
	requests := in.next.requests
	in.next, in.latest = nil, time.Now()
	in.mu.Unlock()

	ctx, cancel := context.WithTimeout(context.Background(), storeTimeout)
	defer cancel()
	return in.queue.db.durably(ctx, func(tx *sql.Tx) error { return in.queue.addIn(ctx, tx, requests...) })
}
