package bot

import (
	"context"
	"database/sql"
	"sync"
)

// An intake stores deliveries so that they survive a power cut: GitHub never
// sends one again. Those that arrive during one commit share the next, so a
// burst does not wait for the disk once for each.
type intake struct {
	queue      *queue
	committing sync.Mutex

	mu   sync.Mutex
	next *shipment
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
	in.next = nil
	in.mu.Unlock()

	ctx, cancel := context.WithTimeout(context.Background(), storeTimeout)
	defer cancel()
	return in.queue.db.durably(ctx, func(tx *sql.Tx) error { return in.queue.addIn(ctx, tx, requests...) })
}
