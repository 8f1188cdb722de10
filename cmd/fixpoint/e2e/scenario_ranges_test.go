package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
	"github.com/fixpoint/fixpoint/gitops/gittest"
)

// manyFiles returns count files of which only the last, z.toon, is untidy.
func manyFiles(count int) files {
	many := files{"z.toon": untidy}
	for i := range count - 1 {
		many[fmt.Sprintf("many/%04d.toon", i)] = tidy
	}
	return many
}

// reviewdog/reviewdog#1696
func TestScenario07LastOf301FilesIsFound(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(manyFiles(301))
	s.onPull().is("findings").annotates("z.toon:1").prints("Checked 301 files")
	s.commentsAt("z.toon:1")
}

// golangci/golangci-lint-action#996
func TestScenario08UnobtainableRangeIsAnError(t *testing.T) {
	t.Parallel()
	missing := strings.Repeat("12345", 8)
	for name, try := range map[string]func(*scene) run{
		"the fetch fails": func(s *scene) run {
			s.fail(githubtest.FailBefore, githubtest.OpFetch)
			return s.onPull().fails("cannot tell which files changed", "503")
		},
		"the base input is unknown": func(s *scene) run { return s.onPull("base=" + missing).fails(missing[:12]) },
		"the commit before a push is unknown": func(s *scene) run {
			s.repo.Commit("main", files{"new.toon": tidy})
			return s.on(withField(s.t, s.repo.PushEvent("main"), "before", `"`+missing+`"`)).fails(missing[:12])
		},
	} {
		parallel(t, name, func(t *testing.T) {
			s := newScene(t, files{"old.toon": untidy}).open(files{"a.toon": tidy})
			equal(t, try(s).annotates().outputs["status"], "")
			s.wrote()
		})
	}
}

// reviewdog/action-golangci-lint#511
func TestScenario09ShallowCheckoutWithAMergeBase200CommitsBack(t *testing.T) {
	t.Parallel()
	s := newPlainServer(t, gittest.LikeGitHub()...)
	s.commit("main", files{"old.toon": untidy})
	s.commit("topic", files{"a.toon": untidy})
	var script strings.Builder
	for _, branch := range []string{"main", "topic"} {
		for i := range 200 {
			fmt.Fprintf(&script, "commit refs/heads/%s\ncommitter A <a@example.com> %d +0000\ndata 0\n", branch, 2_000_000_000+i)
			if i == 0 {
				fmt.Fprintf(&script, "from refs/heads/%s^0\n", branch)
			}
			fmt.Fprintf(&script, "M 100644 inline %s.toon\ndata <<END\nn: %d\nEND\n", branch, i)
		}
	}
	s.remote.Pipe(script.String(), "fast-import", "--quiet")
	s.workspace = s.remote.Clone("--depth=1", "--branch=topic").Dir
	s.onPull("mode=check").is("findings").annotates("a.toon:1").prints("Checked 2 files")
}

// golangci/golangci-lint-action#1256
func TestScenario10NewBranchIsComparedWithTheDefaultBranch(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"old.toon": untidy})
	s.repo.Commit("topic", files{"a.toon": untidy})
	s.workspace = s.repo.Checkout("topic")
	s.onPush("topic").is("findings").annotates("a.toon:1")
}

// oxsecurity/megalinter#3472
func TestScenario11FileChangedOnlyOnTheBaseIsNotReported(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"shared.toon": "b:  2\n"}).open(files{"a.toon": tidy})
	s.repo.Commit("main", files{"base.toon": untidy, "shared.toon": untidy})
	s.onPull().is("clean").prints("Checked 1 file")
	s.repo.MergeInto("topic", "main")
	s.onPull().is("clean").prints("Checked 1 file")
}

// opentdf/platform#281
func TestScenario12MergeQueueChecksItsOwnRangeAndNeverCommits(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"old.toon": untidy}).open(files{"a.toon": untidy})
	s.on(s.pull.MergeGroupEvent(), "mode=fix").is("findings").annotates("a.toon:1").notices("merge queue")
	s.wrote()
}

// ashfurrow/danger-ruby-swiftlint#206
func TestScenario13RenamesAndDeletions(t *testing.T) {
	t.Parallel()
	moved := replace(toon(9, 3), "key", "moved")
	s := newScene(t, files{"moved.toon": moved, "edited.toon": toon(20), "deleted.toon": untidy})
	s.repo.CommitWith(githubtest.Commit{
		Branch: "topic", Remove: []string{"moved.toon", "edited.toon", "deleted.toon"},
		Files: files{"new/moved.toon": moved, "new/edited.toon": toon(20, 7)},
	})
	s.pull = s.repo.OpenPull("topic", "main")
	got := s.onPull().is("findings").annotates("new/edited.toon:7")
	lacks(t, got.log+got.summary, "deleted.toon")
	s.commentsAt("new/edited.toon:7")
}

// super-linter/super-linter#2391
func TestScenario14OddNamesAreCheckedAndNamedExactly(t *testing.T) {
	t.Parallel()
	odd, fixed := files{}, files{"README.md": "Widgets\n"}
	var places []string
	for _, name := range []string{"-x.toon", "a & b/x.toon", "a,b%.toon", "a..b.toon", "c%0A:d.toon", "é.toon"} {
		odd[name], fixed[name], places = untidy, tidy, append(places, name+":1")
	}
	for _, sign := range []string{"sign=false", "sign=true"} {
		parallel(t, sign, func(t *testing.T) {
			s := newScene(t, nil).open(odd)
			s.onPull().is("findings").annotates(places...)
			s.commentsAt(places...)
			contains(t, s.pull.ReviewComments()[0].Body, "`fixpoint fix ./-x.toon`")
			contains(t, s.pull.ReviewComments()[1].Body, "`fixpoint fix 'a & b/x.toon'`")
			s.onPull("mode=fix", sign).is("fixed")
			equal(t, s.repo.Files("topic"), fixed)
		})
	}
}

func TestScenario14FileThatCannotBeCheckedIsAnError(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{".fixpoint.yml": "engines:\n  text: {command: [no-such-formatter], files: ['*.txt']}\n"})
	s.open(files{"a.txt": "x\n", "b.toon": untidy})
	s.onPull("mode=check", "allow-commands=true").fails("no-such-formatter").annotates("a.txt:1", "b.toon:1")
}
