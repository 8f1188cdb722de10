package bot

import (
	"context"
	"errors"
	"sync"
	"time"
)

const (
	runsPerRepository = 2
	// maxWaiting bounds one repository's share of the jobs that River has fetched.
	maxWaiting = 100
)

var errLineFull = errors.New("the repository has too many jobs waiting")

// turns shares the workers out fairly. A job first waits in its repository's
// line, so the line for a worker never holds more than a few from any one.
type turns struct {
	workers chan struct{}

	mu     sync.Mutex
	lines  map[int64]*line     // by repository
	paused map[int64]time.Time // by installation: the end of its rate limit
}

type line struct {
	front   chan struct{}
	members int // at the front, or waiting
}

func newTurns(workers int) *turns {
	return &turns{workers: make(chan struct{}, workers), lines: map[int64]*line{}, paused: map[int64]time.Time{}}
}

// take waits for a worker, unless more than patience jobs of the repository
// would then be waiting.
func (t *turns) take(ctx context.Context, repository int64, patience int) (done func(), err error) {
	l := t.join(repository, patience)
	if l == nil {
		return nil, errLineFull
	}
	if err := enter(ctx, l.front); err != nil {
		t.leave(repository)
		return nil, err
	}
	leave := func() {
		<-l.front
		t.leave(repository)
	}
	if err := enter(ctx, t.workers); err != nil {
		leave()
		return nil, err
	}
	return func() {
		<-t.workers
		leave()
	}, nil
}

func enter(ctx context.Context, room chan<- struct{}) error {
	select {
	case room <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t *turns) join(repository int64, patience int) *line {
	t.mu.Lock()
	defer t.mu.Unlock()
	l := t.lines[repository]
	if l == nil {
		l = &line{front: make(chan struct{}, min(runsPerRepository, max(cap(t.workers)/2, 1)))}
		t.lines[repository] = l
	}
	if l.members >= cap(l.front)+patience {
		return nil
	}
	l.members++
	return l
}

func (t *turns) leave(repository int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.lines[repository].members--; t.lines[repository].members == 0 {
		delete(t.lines, repository)
	}
}

// pause keeps an installation's other jobs from running into a rate limit that one has met.
func (t *turns) pause(installation int64, until time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if until.After(t.paused[installation]) {
		t.paused[installation] = until
	}
}

func (t *turns) pauseLeft(installation int64) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	return max(time.Until(t.paused[installation]), 0)
}
