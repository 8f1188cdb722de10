package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

func TestPRCommandDoesWhatItsDryRunPlans(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": toon(5, 1, 4)})
	s.token = s.gh.PersonToken(githubtest.Maintainer)
	s.cli("pr", "acme/widgets#1", "--max-comments=1", "--dry-run").exits(1).
		prints("would comment on a.toon:1: `toon/spacing`", "would post the summary comment", "2 writes planned, none made")
	s.wrote()
	s.cli("pr", "acme/widgets#1", "--max-comments=1").exits(1).prints("/acme/widgets/pull/1")
	s.wrote(githubtest.OpCreateReview, githubtest.OpCreateComment)

	planned := s.cli("pr", "acme/widgets#1", "--mode=fix", "-m", "Tidy up", "--dry-run").exits(1).prints("would delete comment")
	s.wrote()
	done := s.cli("pr", "acme/widgets#1", "--mode=fix", "-m", "Tidy up", "--format=json").exits(0)
	planned.prints("would push " + s.pull.Head())
	done.prints(`"` + s.pull.Head() + `"`)
	s.commentsAt()
}

func TestNormalizeCommandDoesWhatItsDryRunPlans(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"a.toon": untidy})
	planned := s.cli("normalize", "acme/widgets", "--dry-run").exits(1).prints("would open a pull request")
	s.wrote()
	s.cli("normalize", "acme/widgets").exits(0).prints("/acme/widgets/pull/1")
	planned.prints("would push " + s.repo.Head(normalBranch))
	s.cli("normalize", "acme/widgets", "--dry-run").prints("0 writes planned")

	s.repo.Commit("main", files{"b.toon": untidy})
	s.cli("normalize", "acme/widgets", "--dry-run", "--sign").prints("would push", "would edit pull request 1")
	s.wrote()
	s.repo.Commit("main", files{"a.toon": tidy, "b.toon": tidy})
	s.cli("normalize", "acme/widgets", "--dry-run", "--base=main").exits(0).prints("would close pull request 1")
	s.wrote()
}

func TestConfigFlagReplacesTheRepositorysConfiguration(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	local := filepath.Join(t.TempDir(), "local.yml")
	must(t, os.WriteFile(local, []byte("exclude: [a.toon]\n"), 0o600))
	s.cli("pr", "acme/widgets#1", "--config", local).exits(0).prints("No files to check")
}

func TestMistakesInRemoteCommandsAreNamed(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil)
	s.cli("pr", "acme/widgets").exits(2).prints("OWNER/REPO#N")
	s.cli("pr", "acme/widgets#9").exits(2).prints("acme/widgets#9", "404")
	s.cli("pr", "acme/widgets#1", "--mode=normalize").exits(2).prints("--mode")
	s.cli("pr", "acme/widgets#1", "--max-comments=-1").exits(2).prints("--max-comments")
	s.cli("normalize", "widgets").exits(2).prints("OWNER/NAME")
	s.token = ""
	s.cli("normalize", "acme/widgets").exits(2).prints("GITHUB_TOKEN")
}
