package report

import (
	"strings"
	"testing"
)

func TestProseKeepsFileTextAsText(t *testing.T) {
	for message, want := range map[string]string{
		"keys are sorted: `age` goes before `name`": "keys are sorted: `age` goes before `name`",
		"edition 3.0 (pinned), isn't it?":           "edition 3.0 (pinned), isn't it?",
		"found `@octocat` and `#1`":                 "found `@octocat` and `#1`",
		"found `a` @octocat #1 GH-2 `b`":            "found `a` `@octocat` `#1` `GH-2` `b`",
		"see www.example.com <img> [a](b) *c*":      "see `www.example.com` `<img>` `[a](b)` `*c*`",
		"found `a` @octocat`":                       "`` found `a` @octocat` ``",
		"found `a``@octocat`":                       "``` found `a``@octocat` ```",
		"found `a`@octocat`b`":                      "`` found `a`@octocat`b` ``",
		"a\n# heading\x1b":                          "`a\\n#` `heading\\x1b`",
	} {
		if got := Prose(message); got != want {
			t.Errorf("%q:\ngot  %s\nwant %s", message, got, want)
		}
	}
}

func TestAFenceOutgrowsItsText(t *testing.T) {
	if got, want := Fenced("suggestion", "a\n````\nb"), "`````suggestion\na\n````\nb\n`````\n"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestAPageKeepsToItsLimitAndCountsTheRest(t *testing.T) {
	page := Page{Limit: 2000}
	items := make([]string, 500)
	for i := range items {
		items[i] = "- ten byte\n"
	}
	page.List("first", items, 1000)
	page.List("second", items, 3)
	text := page.String()
	if len(text) > page.Limit || !strings.Contains(text, "and 409 more") || !strings.Contains(text, "and 497 more") {
		t.Errorf("%d bytes: %s", len(text), text)
	}
}
