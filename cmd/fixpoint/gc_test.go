package main

import "testing"

func TestGrowthPercent(t *testing.T) {
	const mb = 1 << 20
	for _, c := range []struct {
		why           string
		live, scanned uint64
		want          int
	}{
		{"an empty heap", 0, 0, mostPercent},
		{"a small heap gets the least room", 16 * mb, mb, 50},
		{"one large file", 500 * mb, 0, 10},
		{"a large listing", 500 * mb, 500 * mb, 110},
	} {
		if got := growthPercent(c.live, c.scanned); got != c.want {
			t.Errorf("%s: got %d, want %d", c.why, got, c.want)
		}
	}
}
