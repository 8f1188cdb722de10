package check

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/sourcegraph/conc/pool"
)

// Run checks every claimed file of source, several at once, and hands each
// result to sink: one at a time, sorted by path. It keeps none, so its memory
// does not grow with the size of the files.
func (c *Checker) Run(ctx context.Context, source Source, sink func(File)) error {
	inputs, err := c.inputs(source)
	if err != nil {
		return err
	}
	order := newSequencer(len(inputs), func(index int, file File) {
		if ctx.Err() != nil {
			return // its check may have been cut short
		}
		sink(file)
		if c.Progress != nil {
			c.Progress(index+1, len(inputs))
		}
	})
	workers := pool.New()
	for range min(cmp.Or(c.options.Jobs, runtime.GOMAXPROCS(0)), len(inputs)) {
		workers.Go(func() {
			for ctx.Err() == nil {
				index, ok := order.next()
				if !ok {
					return
				}
				order.finish(index, c.check(ctx, inputs[index]))
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}

// Collect is [Checker.Run] with the results kept.
func (c *Checker) Collect(ctx context.Context, source Source) (Result, error) {
	var result Result
	err := c.Run(ctx, source, func(file File) { result.Files = append(result.Files, file) })
	return result, err
}

func (c *Checker) inputs(source Source) ([]input, error) {
	listed, err := source.list(c.wants)
	if err != nil {
		return nil, err
	}
	inputs := listed[:0]
	for _, in := range listed {
		if in.err != nil && c.config.Exclude.Match(in.path) {
			continue
		}
		leftOut, err := source.LeavesOut(in.path)
		if err != nil && in.err == nil {
			in.err = err
		}
		if !leftOut {
			inputs = append(inputs, in)
		}
	}
	return inputs, nil
}

func (c *Checker) check(ctx context.Context, in input) (file File) {
	// A panic would leave the other workers waiting for this file.
	defer func() {
		if cause := recover(); cause != nil {
			file = File{Path: in.path}.unreadable(fmt.Errorf("a fault in fixpoint, please report it: %v", cause))
		}
	}()
	if in.err != nil {
		return File{Path: in.path}.unreadable(fmt.Errorf("cannot be read: %w", in.err))
	}
	file = c.judge(ctx, in.path, in.read)
	file.Moved = in.moved
	if c.config.WarnPreexisting && file.Fails() && file.Err == nil && in.readBase != nil && c.wants(in.basePath) {
		base := c.judge(ctx, in.basePath, in.readBase)
		file.Excused = base.Err == nil && base.Fails()
	}
	return file
}

// How far the workers may run ahead of a slow file or a slow sink.
const (
	maxWaitingFiles = 1024
	maxWaitingBytes = 64 << 20
)

// A sequencer deals out indexes and delivers their results in order.
type sequencer struct {
	deliver func(int, File)

	mutex        sync.Mutex
	room         sync.Cond
	total, dealt int
	delivered    int
	delivering   bool
	waiting      map[int]*File
	waitingBytes int
}

func newSequencer(total int, deliver func(int, File)) *sequencer {
	s := &sequencer{total: total, deliver: deliver, waiting: map[int]*File{}}
	s.room.L = &s.mutex
	return s
}

func (s *sequencer) next() (index int, ok bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for len(s.waiting) >= maxWaitingFiles || s.waitingBytes >= maxWaitingBytes {
		s.room.Wait()
	}
	s.dealt++
	return s.dealt - 1, s.dealt <= s.total
}

// finish stores a result and, unless another worker is at it, delivers all
// that are due. The lock is released meanwhile, so the others keep checking.
func (s *sequencer) finish(index int, file File) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.waiting[index] = &file
	s.waitingBytes += len(file.Original) + len(file.Fixed)
	for !s.delivering && s.waiting[s.delivered] != nil {
		at, due := s.delivered, s.waiting[s.delivered]
		s.delivering = true
		s.mutex.Unlock()
		s.deliver(at, *due)
		s.mutex.Lock()
		s.delivering = false
		delete(s.waiting, at)
		s.waitingBytes -= len(due.Original) + len(due.Fixed)
		s.delivered++
		s.room.Broadcast()
	}
}
