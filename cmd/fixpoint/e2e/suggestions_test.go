package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
	"github.com/fixpoint/fixpoint/cmd/internal/corpus"
	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/diff"
)

// scuffed returns canonical text with a few careless edits that leave it
// fixable, and so has small faults side by side where untidy text has large ones.
func scuffed(random *rand.Rand, text []byte, fixable func([]byte) bool) []byte {
	for range 30 {
		lines := diff.Split(text)
		at := random.IntN(len(lines) - 1)
		switch line := lines[at]; random.IntN(5) {
		case 0:
			lines[at], lines[at+1] = lines[at+1], line
		case 1:
			lines[at] = append([]byte("\n"), line...)
		case 2:
			lines[at] = append([]byte(" "), line...)
		case 3:
			lines[at] = bytes.Replace(line, []byte("\n"), []byte(" \n"), 1)
		default:
			lines[at] = bytes.Replace(line, []byte("\n"), []byte(" "), 1)
		}
		if edited := bytes.Join(lines, nil); fixable(edited) {
			text = edited
		}
	}
	return text
}

func TestAnySubsetOfSuggestionsKeepsTheMeaning(t *testing.T) {
	t.Parallel()
	for _, format := range corpus.Formats() {
		for seed, edition := range []string{string(format.Edition), "auto"} {
			parallel(t, format.Engine.Info().Name+" "+edition, func(t *testing.T) {
				trySubsets(t, format, edition, rand.New(rand.NewPCG(uint64(seed), 7)))
			})
		}
	}
}

func trySubsets(t *testing.T, format corpus.Format, edition string, random *rand.Rand) {
	info := format.Engine.Info()
	check := func(text []byte) engines.Result {
		return engines.Check(format.Engine, text, engines.Options{Edition: format.Edition})
	}
	// Texts with one canonical form have one meaning. So the printer is the judge
	// here, and not the comparison that chose the suggestions.
	canonical := func(text string) string {
		if result := check([]byte(text)); result.Status == engines.Fixable {
			text = string(result.Fixed)
		}
		return strings.TrimSuffix(text, "\n")
	}
	topic := files{}
	for i := range 8 {
		text := format.Untidy(random, 300+random.IntN(1200))
		if i%2 == 1 {
			text = scuffed(random, check(text).Fixed, func(text []byte) bool { return check(text).Status == engines.Fixable })
		}
		topic[fmt.Sprint(i, info.Extensions[0])] = string(text)
	}
	s := newScene(t, files{".fixpoint.yml": fmt.Sprintf("engines: {%s: {edition: %q}}\nmax-comments: 500\n", info.Name, edition)}).open(topic)
	s.onPull().is("findings")
	s.onPull()
	s.wrote()
	offered := suggestionsOf(s.pull)
	if len(offered) < len(topic) {
		t.Fatalf("only %d suggestions for %d files", len(offered), len(topic))
	}
	for range 12 {
		share := random.Float64()
		changed, err := s.pull.Suggested(slices.DeleteFunc(slices.Clone(offered), func(int64) bool { return random.Float64() > share })...)
		must(t, err)
		for name, text := range changed {
			if canonical(text) != canonical(topic[name]) {
				t.Fatalf("suggestions turned\n%s\ninto\n%s", topic[name], text)
			}
		}
	}
}

func suggestionsOf(pull *githubtest.Pull) (ids []int64) {
	for _, comment := range pull.ReviewComments() {
		if _, found := comment.Suggestion(); found {
			ids = append(ids, comment.ID)
		}
	}
	return ids
}

func TestSuggestionOnAnUnendedLastLineIsSafeEitherWay(t *testing.T) {
	t.Parallel()
	for want, ends := range map[string]bool{"a: 1": false, "a: 1\n": true} {
		s := newSceneWith(t, githubtest.Options{Quirks: githubtest.Quirks{SuggestionsEndInNewline: ends}}, nil).open(files{"a.toon": "a:  1"})
		s.onPull()
		s.pull.ApplySuggestions(only(t, suggestionsOf(s.pull)))
		equal(t, s.repo.File("topic", "a.toon"), want)
		s.onPull().is("clean")
	}
}
