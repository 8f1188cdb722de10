package gitops

import (
	"cmp"
	"container/heap"
	"errors"
	"slices"
)

const deepenAdvice = "run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`"

// MergeBase returns the commit that `git merge-base a b` prints. If history
// that was not fetched could change the answer, the error is [ErrShallow].
func (r *Repository) MergeBase(a, b Hash) (Hash, error) {
	base, _, err := r.mergeBase(a, b)
	return base, err
}

// mergeBase also returns, with [ErrShallow], the absent commits that it met.
func (r *Repository) mergeBase(a, b Hash) (Hash, []Hash, error) {
	h := history{repo: r, nodes: map[Hash]*node{}}
	w, err := h.walk(a, b)
	if err != nil {
		return Hash{}, nil, err
	}
	for _, tip := range w.tips {
		if tip.paint&fromBoth == fromBoth {
			return tip.id, nil, nil
		}
	}
	if w.isCutShort(fromBoth) {
		return Hash{}, w.absent, r.incomplete("the merge base of " + short(a) + " and " + short(b))
	}
	bases := slices.DeleteFunc(w.common, func(n *node) bool { return n.paint&belowCommon != 0 })
	slices.SortStableFunc(bases, func(x, y *node) int { return cmp.Compare(y.time, x.time) })
	// With skewed dates, one candidate can be an ancestor of another.
	for _, base := range bases {
		redundant, absent, err := h.isBelowAny(base, bases)
		if err != nil {
			return Hash{}, absent, err
		}
		if !redundant {
			return base.id, nil, nil
		}
	}
	return Hash{}, nil, failure(ErrNoMergeBase, "%s and %s have no merge base: their histories are unrelated", short(a), short(b))
}

func (r *Repository) incomplete(question string) error {
	if r.isStore {
		return failure(ErrShallow, "too little history was fetched to tell %s", question)
	}
	if r.isShallow() {
		return failure(ErrShallow, "this clone is too shallow to tell %s; %s", question, deepenAdvice)
	}
	return failure(ErrShallow, "cannot tell %s: commits are missing; run `git fsck`", question)
}

// paint says what a walk has learnt about a commit.
type paint uint8

const (
	fromFirst paint = 1 << iota
	fromSecond
	belowCommon // an ancestor of a commit that both tips reach
	listed
	fromBoth = fromFirst | fromSecond
)

type node struct {
	id      Hash
	time    int64
	parents []Hash
	paint   paint
	queued  int // how often it is in the queue
}

// history remembers the commits that walks have read.
type history struct {
	repo  *Repository
	nodes map[Hash]*node
}

func (h history) node(id Hash) (*node, error) {
	if n := h.nodes[id]; n != nil {
		return n, nil
	}
	commit, err := h.repo.Commit(id)
	if err != nil {
		return nil, err
	}
	if h.nodes[commit.ID] == nil {
		h.nodes[commit.ID] = &node{id: commit.ID, time: commit.Committer.When.Unix(), parents: commit.Parents}
	}
	return h.nodes[commit.ID], nil
}

func (h history) isAncestor(ancestor, descendant Hash) (bool, []Hash, error) {
	w, err := h.walk(ancestor, descendant)
	switch {
	case err != nil:
		return false, nil, err
	case w.tips[0].paint&fromSecond != 0:
		return true, nil, nil
	case w.isCutShort(fromSecond):
		return false, w.absent, h.repo.incomplete("whether " + short(ancestor) + " is an ancestor of " + short(descendant))
	}
	return false, nil, nil
}

func (h history) isBelowAny(n *node, others []*node) (bool, []Hash, error) {
	for _, other := range others {
		if other != n {
			if is, absent, err := h.isAncestor(n.id, other.id); is || err != nil {
				return is, absent, err
			}
		}
	}
	return false, nil, nil
}

// walk paints the ancestors of two tips, newest first, and stops where all that
// is left lies below a common commit, so its cost follows the range and not the
// history. The order is git's, so that ties between bases break as they do there.
type walk struct {
	history
	tips   [2]*node
	queue  queue
	pushed int
	live   int     // entries of the queue that are not belowCommon
	common []*node // reached from both tips
	edges  []*node // have an absent parent
	absent []Hash
}

func (h history) walk(first, second Hash) (*walk, error) {
	for _, n := range h.nodes {
		n.paint, n.queued = 0, 0
	}
	w := &walk{history: h}
	for i, id := range []Hash{first, second} {
		tip, err := h.node(id)
		if err != nil {
			return nil, err
		}
		w.tips[i] = tip
		w.push(tip, fromFirst<<i)
	}
	// An edge may yet turn out to lie below a common commit, where it is harmless.
	for len(w.queue) > 0 && (w.live > 0 || w.isCutShort(fromBoth)) {
		if err := w.visit(w.pop()); err != nil {
			return nil, err
		}
	}
	return w, nil
}

func (w *walk) visit(n *node) error {
	inherited := n.paint &^ listed
	if inherited == fromBoth {
		if n.paint&listed == 0 {
			n.paint |= listed
			w.common = append(w.common, n)
		}
		inherited |= belowCommon
	}
	for _, id := range n.parents {
		parent, err := w.node(id)
		switch {
		case errors.Is(err, ErrNotFound):
			w.edges, w.absent = append(w.edges, n), append(w.absent, id)
		case err != nil:
			return err
		case parent.paint&inherited != inherited:
			w.push(parent, inherited)
		}
	}
	return nil
}

// isCutShort reports whether history that only one tip reaches, and that one
// among sides, ends at an absent commit.
func (w *walk) isCutShort(sides paint) bool {
	return slices.ContainsFunc(w.edges, func(n *node) bool { return n.paint&fromBoth != fromBoth && n.paint&sides != 0 })
}

func (w *walk) push(n *node, p paint) {
	if n.paint&belowCommon == 0 {
		w.live -= n.queued
	}
	n.paint |= p
	n.queued++
	if n.paint&belowCommon == 0 {
		w.live += n.queued
	}
	w.pushed++
	heap.Push(&w.queue, queued{n, w.pushed})
}

func (w *walk) pop() *node {
	n := heap.Pop(&w.queue).(queued).node
	n.queued--
	if n.paint&belowCommon == 0 {
		w.live--
	}
	return n
}

type queued struct {
	*node
	order int
}

// queue yields the newest commit first and, among equals, the first pushed.
type queue []queued

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)   { *q = append(*q, x.(queued)) }

func (q queue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[j].time, q[i].time), cmp.Compare(q[i].order, q[j].order)) < 0
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
