package e2e

import (
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

// reviewdog/reviewdog#1150
func TestScenario01CommentIsNotRepeatedAfterARerunOrARebase(t *testing.T) {
	t.Parallel()
	for name, outdate := range map[string]bool{"comments move": false, "comments become outdated": true} {
		parallel(t, name, func(t *testing.T) {
			s := newSceneWith(t, githubtest.Options{Quirks: githubtest.Quirks{OutdateOnForcePush: outdate}}, nil).open(files{"a.toon": toon(3, 2)})
			s.onPull().is("findings")
			first := only(t, s.pull.ReviewComments())
			s.onPull().is("findings")
			s.wrote()

			s.repo.Amend("topic", files{"a.toon": "above: 0\n" + toon(3, 2)})
			s.onPull().annotates("a.toon:3")
			s.wrote()
			s.repo.Commit("main", files{"b.toon": tidy})
			s.repo.Rebase("topic", "main")
			s.onPull().annotates("a.toon:3")
			s.wrote()
			equal(t, only(t, s.pull.ReviewComments()).ID, first.ID)
		})
	}
}

// reviewdog/reviewdog#568
func TestScenario02CuredCommentGoesAndADiscussionSurvives(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": toon(9, 2, 8)})
	s.onPull().is("findings")
	discussed := s.pull.ReviewComments()[1].ID
	s.pull.Reply(discussed, "mona", "Why?")
	s.pull.CommentOnLine("mona", "a.toon", 5, "Unrelated")
	s.repo.Commit("topic", files{"a.toon": toon(9)})

	s.onPull().is("clean")
	left := s.pull.ReviewComments()
	equal(t, len(left), 3)
	equal(t, left[0].ID, discussed)
	equal(t, left[0].ResolvedBy, githubtest.ActionsLogin)
	lacks(t, left[0].Body, "```suggestion")
	equal(t, []string{left[1].Body, left[2].Body, left[2].ResolvedBy}, []string{"Why?", "Unrelated", ""})
	s.onPull().is("clean")
	s.wrote()
}

// reviewdog/reviewdog#1008
func TestScenario03CapHoldsForTheWholePullRequest(t *testing.T) {
	t.Parallel()
	var bad []int
	for line := 2; line <= 1000; line += 2 {
		bad = append(bad, line)
	}
	s := newScene(t, nil).open(files{"a.toon": toon(1000, bad...)})
	equal(t, s.onPull().is("findings").outputs["findings"], "500")
	for range 4 {
		s.onPull().is("findings")
		s.wrote()
	}
	equal(t, []int{len(s.pull.ReviewComments()), len(s.pull.Reviews())}, []int{30, 1})
	contains(t, only(t, s.pull.Comments()).Body, "470 more findings", "`fixpoint fix`")
}

// parkerbxyz/suggest-changes#48
func TestScenario04FixWiderThanTheDiffIsNeverHalfSuggested(t *testing.T) {
	t.Parallel()
	var bad []int
	for line := 40; line <= 60; line++ {
		bad = append(bad, line)
	}
	before := toon(70, bad...)
	s := newScene(t, files{"wide.toon": before}).open(files{"wide.toon": replace(before, "key50:  50", "key50:  0"), "plain.toon": untidy})
	got := s.onPull().is("findings")
	contains(t, got.summary, "`wide.toon:40-60`")
	for _, comment := range s.pull.ReviewComments() {
		_, suggested := comment.Suggestion()
		equal(t, suggested, comment.Path == "plain.toon")
		contains(t, comment.Body, "`fixpoint fix "+comment.Path+"`")
	}
	s.commentsAt("plain.toon:1", "wide.toon:47")
	s.wrote(githubtest.OpCreateReview)
}

// reviewdog/reviewdog#1927
func TestScenario05MissingFinalNewlineIsSaidInWords(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.aeon": aeonHeader + "a = 1"})
	s.onPull().is("findings").annotates("a.aeon:7")
	comment := only(t, s.pull.ReviewComments())
	contains(t, comment.Body, "aeon/final-newline", "`fixpoint fix a.aeon`")
	lacks(t, comment.Body, "```suggestion")
}

// ut-issl/c2a-core#218
func TestScenario06LinesComeFromTheHeadAndNotTheTestMerge(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"a.toon": toon(20)}).open(files{"a.toon": toon(20, 15)})
	s.repo.Commit("main", files{"a.toon": replace(toon(10), "key", "new") + toon(20)})
	s.workspace = s.pull.Checkout()
	s.onPull().is("findings").annotates("a.toon:15")
	s.commentsAt("a.toon:15")
	s.onPull("mode=fix").is("fixed")
	equal(t, s.repo.File("topic", "a.toon"), toon(20))
}
