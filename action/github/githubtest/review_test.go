package githubtest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const goodComment = `"path": "f", "body": "x", "line": 5`

func TestOneBadCommentRejectsTheReview(t *testing.T) {
	s := newScene(t, Options{})
	for comment, reason := range map[string]string{
		`"path": "f", "body": "x", "line": 1`:                                  "Line could not be resolved",
		`"path": "f", "body": "x", "line": 9`:                                  "Line could not be resolved",
		`"path": "f", "body": "x", "line": 27`:                                 "Line could not be resolved",
		`"path": "f", "body": "x"`:                                             "Line could not be resolved",
		`"path": "binary", "body": "x", "line": 1`:                             "Line could not be resolved",
		`"path": "g", "body": "x", "line": 5`:                                  "Path could not be resolved",
		`"path": "f", "body": "x", "start_line": 8, "line": 21`:                "Start position",
		`"path": "f", "body": " ", "line": 5`:                                  "blank",
		`"path": "f", "line": 5, "body": "` + strings.Repeat("x", 65537) + `"`: "too long",
		goodComment + `, "start_line": 5`:                                      "must precede",
		goodComment + `, "start_line": 6`:                                      "must precede",
		goodComment + `, "side": "UP"`:                                         "LEFT, RIGHT",
		goodComment + `, "subject_type": "file"`:                               "unknown field",
	} {
		s.contains(s.review(goodComment, comment), "HTTP 422", reason)
	}
	s.contains(s.review(slices.Repeat([]string{goodComment}, 101)...), "HTTP 422", "too many")
	s.contains(s.post("/pulls/1/reviews", `{"event": "COMMENT"}`), "HTTP 422")
	s.contains(s.post("/pulls/1/reviews", `{"event": "COMMENT", "body": "x", "commit_id": "`+s.repo.Head("main")+`"}`), "not part of the pull request")
	s.is(len(s.pull.Reviews())+len(s.pull.ReviewComments()), 0)

	s.contains(s.post("/pulls/1/reviews", `{"comments": [{`+goodComment+`}]}`), "PENDING")
	s.contains(s.review(goodComment), "one pending review")
	s.is(len(s.pull.ReviewComments()), 0)
}

func TestQuirksOfAnchors(t *testing.T) {
	t.Run("outside hunks", func(t *testing.T) {
		newScene(t, Options{Quirks: Quirks{AcceptLinesOutsideHunks: true}}).commentOn(1, 15, "x")
	})
	t.Run("over deletions", func(t *testing.T) {
		s := newScene(t, Options{Quirks: Quirks{RefuseRangesOverDeletions: true}})
		s.commentOn(5, 6, "x")
		s.contains(s.review(goodComment+`, "start_line": 4`), "HTTP 422", "deleted lines")
	})
	t.Run("force-push", func(t *testing.T) {
		s := newScene(t, Options{Quirks: Quirks{OutdateOnForcePush: true}})
		s.commentOn(5, 5, "x")
		s.repo.Commit("topic", Files{"g": ""})
		s.is(s.places(), "[5-5]")
		s.repo.Commit("main", Files{"h": ""})
		s.repo.Rebase("topic", "main")
		s.is(s.places(), "[0-0]")
	})
}

func (s *scene) places() (places []string) {
	for _, c := range s.pull.ReviewComments() {
		places = append(places, fmt.Sprintf("%d-%d", c.StartLine, c.Line))
	}
	return places
}

func TestCommentsFollowTheHead(t *testing.T) {
	s := newScene(t, Options{})
	first := s.pull.Head()
	s.commentOn(4, 5, "d and E")
	s.commentOn(23, 23, "w")
	for text, want := range map[string]string{
		"12abcdEfghijklmnopqrstuvwXyz": "[6-7 25-25]",
		"abc1dE2fghijklmnopqrstuvwXyz": "[5-6 25-25]", // just before, just after
		"abcd1EfghijklmnopqrstuvwXyz":  "[0-0 24-24]", // in between
		"abcDEfghijklmnopqrstuvWXyz":   "[0-0 0-0]",
		"abdEfghijklmnopqrstuvwxyz":    "[3-4 0-0]", // w has left the diff
	} {
		s.repo.Amend("topic", Files{"f": letters(text)})
		s.is(s.places(), want)
	}
	s.is(len(s.repo.Log("main..topic")), 1)

	s.repo.ForcePush("topic", first)
	s.repo.Commit("topic", Files{"f": letters("1abcdEfghijklmnopqrstuvwXyz")})
	s.contains(s.post("/pulls/1/reviews", `{"event": "COMMENT", "commit_id": "`+first+`", "comments": [{`+goodComment+`}]}`), "HTTP 200")
	s.is(s.places(), "[5-6 24-24 6-6]")
}

func TestDiffStartsAtTheMergeBase(t *testing.T) {
	s := newScene(t, Options{})
	s.repo.Commit("main", Files{"only-on-main": "x\n"})
	s.repo.CommitWith(Commit{Branch: "topic", Remove: []string{"f"}, Files: Files{"moved": s.repo.File("main", "f")}})
	s.is(s.pull.filesAt(s.pull.head)[1:], []changedFile{{path: "moved", oldPath: "f", status: "renamed", blob: s.repo.resolve("main:f")}})

	s.repo.MergeInto("topic", "main")
	s.repo.CommitWith(Commit{Branch: "topic", Files: Files{"only-on-main": "f", "z": "z\n"}, Modes: map[string]string{"only-on-main": "120000"}})
	s.contains(s.send(s.token, "GET", widgets+"/pulls/1/files", ""), `"status":"changed"`, `"patch":"@@ -0,0 +1 @@\n+z"`)
}

func TestRepliesOutliveTheirThreadsFirstComment(t *testing.T) {
	s := newScene(t, Options{})
	first := s.pull.CommentOnLine(Maintainer, "f", 5, "first")
	second := s.pull.Reply(first, Outsider, "second")
	s.pull.Reply(first, Maintainer, "third")
	s.pull.DeleteComment(first)
	left := s.pull.ReviewComments()
	s.is([]int64{left[0].InReplyTo, left[1].InReplyTo}, []int64{0, second})
}

func TestSuggestionFences(t *testing.T) {
	for body, want := range map[string]string{
		"text\n```suggestion\na\n\n```\nmore":      `["a" ""] true`,
		"```suggestion\n```":                       `[] true`,
		"````suggestion\n```\n````":                "[\"```\"] true",
		"```suggestion\na\n  ````\nb\n```":         `["a"] true`,
		"```suggestion\r\na\r\n```":                `["a"] true`,
		" ~~~suggestion\n  a":                      `[" a"] true`,
		"````diff\n```suggestion\na\n```\n````":    `[] false`,
		"```\nx\n```\n```suggestion\n    ```\n```": "[\"    ```\"] true",
	} {
		lines, found := ReviewComment{Body: body}.Suggestion()
		if got := fmt.Sprintf("%q %t", lines, found); got != want {
			t.Errorf("%q: got %s, want %s", body, got, want)
		}
	}
}

func TestApplySuggestions(t *testing.T) {
	s := newScene(t, Options{})
	s.repo.CommitWith(Commit{Branch: "topic", Files: Files{"f": s.repo.File("topic", "f")}, Modes: map[string]string{"f": "100755"}})
	suggest := func(first, last int, lines string) int64 {
		return s.commentOn(first, last, "```suggestion\n"+lines+"```")
	}
	grow, drop, overlap := suggest(2, 3, "1\n2\n3\n"), suggest(24, 24, ""), suggest(3, 3, "C\n")
	for reason, ids := range map[string][]int64{
		"overlap": {grow, overlap}, "changes nothing": {suggest(5, 5, "E\n")}, "no suggestion": {s.commentOn(5, 5, "words")},
	} {
		_, err := s.pull.Suggested(ids...)
		s.contains(fmt.Sprint(err), reason)
	}

	s.is(s.pull.ApplySuggestions(grow, drop), s.pull.Head())
	s.is(s.repo.File("topic", "f"), letters("a123dEfghijklmnopqrstuvwyz"))
	s.contains(s.repo.Git("ls-tree", "topic", "f"), "100755")
	_, err := s.pull.Suggested(overlap)
	s.contains(fmt.Sprint(err), "outdated")
}

func TestSuggestionsAtLineEnds(t *testing.T) {
	for _, c := range []struct {
		quirks              Quirks
		content, with, want string
	}{
		{Quirks{}, "a\nb", "B", "a\nB"},
		{Quirks{}, "a\nb", "b\n", "a\nb\n"},
		{Quirks{}, "a\r\nb\r\n", "B", "a\r\nB\n"},
		{Quirks{SuggestionsEndInNewline: true}, "a\nb", "B", "a\nB\n"},
		{Quirks{SuggestionsEndInNewline: true}, "a\nb\n", "B", "a\nB\n"},
		{Quirks{SuggestionsWriteCRLF: true}, "a\r\nb\n", "B", "a\r\nB\r\n"},
	} {
		if got := c.quirks.replaceLines(c.content, 2, 2, strings.Split(c.with, "\n")); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
