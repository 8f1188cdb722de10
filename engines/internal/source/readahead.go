package source

// batchSize is how many items are fetched from memory together.
const batchSize = 32

// ReadAhead speeds a walk over items that sorting has scattered in memory. It is
// called with the rest at each step, and now and then has touch read a byte of each
// of the next few. The processor waits for those together, and not one by one.
func ReadAhead[Item any](rest []Item, touch func(Item) byte) {
	const fewEnoughToCache = 1024
	if len(rest)%batchSize == 0 && len(rest) > fewEnoughToCache {
		touchAll(rest[:batchSize], touch)
	}
}

//go:noinline
func touchAll[Item any](items []Item, touch func(Item) byte) (sum byte) {
	for _, item := range items {
		sum += touch(item) // the result is used, or the compiler would drop the read
	}
	return sum
}
