package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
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

// Two texts mean the same if they have one canonical form. That is judged here
// by the printer, and not by the comparison that chose the suggestions.
func TestAnySubsetOfSuggestionsKeepsTheMeaning(t *testing.T) {
	t.Parallel()
	for _, format := range corpus.Formats() {
		info := format.Engine.Info()
		parallel(t, info.Name, func(t *testing.T) {
			check := func(text []byte) engines.Result {
				return engines.Check(format.Engine, text, engines.Options{Edition: format.Edition})
			}
			canonical := func(text string) string {
				result := check([]byte(text))
				if result.Status == engines.Fixable {
					text = string(result.Fixed)
				}
				return string(bytes.TrimSuffix([]byte(text), []byte("\n")))
			}
			random := rand.New(rand.NewPCG(7, 7))
			topic := files{}
			for i := range 12 {
				text := format.Untidy(random, 300+random.IntN(1200))
				if i%2 == 1 {
					text = scuffed(random, check(text).Fixed, func(text []byte) bool { return check(text).Status == engines.Fixable })
				}
				topic[fmt.Sprint(i, info.Extensions[0])] = string(text)
			}
			config := fmt.Sprintf("engines: {%s: {edition: %q}}\nmax-comments: 500\n", info.Name, format.Edition)
			s := newScene(t, files{".fixpoint.yml": config}).open(topic)
			s.onPull().is("findings")
			offered := suggestionsOf(s.pull)
			if len(offered) < len(topic) {
				t.Fatalf("only %d suggestions for %d files", len(offered), len(topic))
			}
			for range 20 {
				share := random.Float64()
				var subset []int64
				for _, id := range offered {
					if random.Float64() < share {
						subset = append(subset, id)
					}
				}
				changed, err := s.pull.Suggested(subset...)
				must(t, err)
				for name, text := range changed {
					if canonical(text) != canonical(topic[name]) {
						t.Fatalf("suggestions turned\n%s\ninto\n%s", topic[name], text)
					}
				}
			}
			s.onPull()
			s.wrote()
		})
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
