package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

func TestBaseAndHeadInputs(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"old.toon": untidy}).open(files{"a.toon": untidy})
	first := s.pull.Head()
	s.repo.Tag("v1", first)
	s.repo.Commit("topic", files{"b.toon": untidy})
	s.repo.Commit("other", files{"c.toon": untidy})
	dispatch := s.repo.DispatchEvent("topic", nil)
	for _, base := range []string{"main", "origin/main", "refs/heads/main", "HEAD~2", "v1^"} {
		s.on(dispatch, "base="+base).annotates("a.toon:1", "b.toon:1")
	}
	s.on(dispatch, "base="+first).annotates("b.toon:1")
	s.on(dispatch, "base=main", "head=v1").annotates("a.toon:1")

	s.onPull("head=other", "mode=fix").is("findings").annotates("c.toon:1").notices("`head` input")
	s.wrote()
	s.onPull("base=mian").fails(`base "mian"`)
	s.onPull("head=HEAD~9").fails(`head "HEAD~9"`, "no parent")
	s.onPull("head=topic", "base=HEAD^", "mode=fix").is("fixed")
	equal(t, s.repo.Git("diff", "--name-only", "topic^", "topic"), "b.toon")
}

func TestConfigurationAndAttributesComeFromTheHead(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{".fixpoint.yml": "exclude: [c.toon]\n"}).open(files{
		".fixpoint.yml": "exclude: [a.toon]\nmode: check\n", "ci/other.yml": "exclude: [c.toon]\n", ".gitattributes": "b.toon -fixpoint\n",
		"a.toon": untidy, "b.toon": untidy, "c.toon": untidy,
	})
	s.onPull().annotates("c.toon:1")
	s.wrote()
	s.onPull("config=./ci/other.yml").annotates("a.toon:1")
	s.commentsAt("a.toon:1")
	s.onPull("config=missing.yml").fails("missing.yml")
}

func TestForkIsGovernedByItsBase(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil)
	s.openFromFork(files{
		".fixpoint.yml": "exclude: ['**']\n", "other.yml": "exclude: ['**']\n", ".gitattributes": "* -fixpoint\n",
		"a.toon": untidy, "b.toon": untidy, "c.toon": untidy,
	})
	s.repo.Commit("main", files{".fixpoint.yml": "exclude: [a.toon]\n", "other.yml": "exclude: [c.toon]\n", ".gitattributes": "b.toon linguist-generated\n"})
	s.on(s.pull.TargetEvent("opened")).annotates("c.toon:1")
	s.on(s.pull.TargetEvent("opened"), "config=other.yml").annotates("a.toon:1")
}

func TestStrictFailsOnWarnings(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": held})
	contains(t, s.onPull("mode=check").is("clean").messages("warning"), "edition")
	contains(t, s.onPull("mode=check", "strict=true").is("findings").messages("error"), "edition")
}

func TestPreexistingFaultsOnlyWarn(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{".fixpoint.yml": "preexisting: warn\n", "old.toon": toon(3, 1), "good.toon": tidy}).open(files{"old.toon": toon(4, 1)})
	s.onPull().is("clean").annotates("warning old.toon:1")
	s.repo.Commit("topic", files{"good.toon": untidy})
	s.onPull().is("findings").annotates("warning old.toon:1", "good.toon:1")
}

func TestSARIFFile(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.workspace = t.TempDir()
	s.onPull("mode=check", "sarif-file=out/fixpoint.sarif").is("findings")
	text, err := os.ReadFile(filepath.Join(s.workspace, "out", "fixpoint.sarif"))
	must(t, err)
	var sarif struct {
		Runs []struct{ Results []struct{ RuleID string } }
	}
	must(t, json.Unmarshal(text, &sarif))
	equal(t, only(t, only(t, sarif.Runs).Results).RuleID, "toon/spacing")
	s.onPull("mode=check", "sarif-file=out").fails("input `sarif-file`").annotates("a.toon:1")
}

func TestCommandsRunOnlyWhenAllowedAndSafe(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{".fixpoint.yml": commandConfig("upper"), "old.txt": "x\n"}).open(files{"a.txt": "x\n"})
	s.onPull("mode=check").is("clean").notices("allow-commands: true")
	s.onPull("mode=check", "allow-commands=true").is("findings").annotates("a.txt:1")
	for _, event := range []githubtest.Event{s.pull.MergeGroupEvent(), s.pull.TargetEvent("opened"), s.pull.WorkflowRunEvent()} {
		s.on(event, "allow-commands=true").is("clean").notices("never run on `" + event.Name + "`")
	}
	s.cli("pr", "acme/widgets#1", "--allow-commands").exits(0).prints("commands never run", "1 skipped")
	s.cli("normalize", "acme/widgets", "--allow-commands").exits(0).prints("commands never run", "1 skipped")

	s.openFromFork(files{"b.txt": "x\n"})
	for _, event := range []githubtest.Event{s.pull.Event("opened"), s.pull.CommentEvent("mona", "/fix")} {
		s.on(event, "allow-commands=true").is("clean").notices("never run on a pull request from a fork")
	}
}

func TestMistypedInputsAreNamed(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.onPull("mode=fixx", "strict=yes", "max-comments=-1").fails("input `mode`", "; input `strict`", "; input `max-comments`")
	equal(t, len(s.gh.Calls()), 0)
	s.token = "ghs_mistyped"
	s.onPull().fails("acme/widgets", "authentication")
}

func TestMistypedConfigurationIsAnnotated(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{".fixpoint.yml": "mode: fix\nexclued: []\n", "a.toon": untidy})
	s.onPull().fails("exclued").annotates(".fixpoint.yml:2")
	s.wrote()
}

func TestBrokenFileNeverStopsTheOthers(t *testing.T) {
	t.Parallel()
	untouched := files{
		".fixpoint.yml": "max-file-size: 1KiB\n", "empty.toon": "", "latin1.toon": "a: caf\xe9\n", "large.toon": toon(500, 1), "binary.toon": "\x00\x01",
		"lfs.toon": "version https://git-lfs.github.com/spec/v1\noid sha256:" + strings.Repeat("0", 64) + "\nsize 1\n",
	}
	s := newScene(t, files{"empty.toon": tidy})
	s.repo.Commit("topic", untouched)
	s.open(files{"bom.toon": "\ufeff" + tidy, "crlf.toon": "a: 1\r\n"})
	s.onPull("mode=fix").is("findings").annotates("large.toon:1", "latin1.toon:1").prints("UTF-8", "2 fixed", "2 skipped")
	untouched["bom.toon"], untouched["crlf.toon"] = tidy, tidy
	equal(t, s.repo.Files("topic"), untouched)
	s.commentsAt("large.toon:1", "latin1.toon:1")
}

func TestAnnotationsStayWithinTheRunnersLimitAndTheSummaryHasAll(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": toon(30, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23), "b.toon": untidy})
	got := s.onPull("mode=check").annotates(append(strings.Fields(replace("#1 #3 #5 #7 #9 #11 #13 #15 #17", "#", "a.toon:")), "b.toon:1")...)
	contains(t, got.summary, "`a.toon:23`")
}
