package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector spaces garbage collections by what one costs, and not by the
// size of the heap. Go's default collects too often for thousands of small
// files, and too seldom for one large file, whose text and tree hold no
// pointers and so cost nothing to mark. GOGC overrides this.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(mostPercent)
	repaceAfterNextCollection()
}

// At 100 percent, Go collects no heap under 4 MB. That floor scales with the
// percentage, so mostPercent also gives a small heap leastRoom to grow.
const (
	leastRoom   = 8 << 20
	mostPercent = 100 * leastRoom / (4 << 20)
)

func repaceAfterNextCollection() {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(heap)
		debug.SetGCPercent(growthPercent(heap[0].Value.Uint64(), heap[1].Value.Uint64()))
		repaceAfterNextCollection()
	}, struct{}{})
}

// growthPercent is how far a heap of live bytes may grow before the next
// collection, if scanned of them have to be searched for pointers.
func growthPercent(live, scanned uint64) int {
	room := max(leastRoom, scanned+live/10)
	return int(min(100*room/max(live, 1), mostPercent))
}
