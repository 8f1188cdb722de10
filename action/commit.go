package action

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fixpoint/fixpoint/action/check"
	"github.com/fixpoint/fixpoint/gitops"
)

// The identity of an unsigned commit. The address is in a reserved domain, so
// GitHub credits no account with it.
const (
	committerName  = "fixpoint[bot]"
	committerEmail = "bot@fixpoint.invalid"
)

const (
	defaultMessage = "Format files canonically"
	trailer        = "Fixpoint: "
	dependabot     = "dependabot[bot]"
	// dependabotSkip lets Dependabot go on rebasing a branch that has our commit.
	dependabotSkip = "[dependabot skip]"
)

// WriteFix makes the commit that fixes files on top of head, and moves no ref.
// Nothing in it varies by run, so the same inputs give the same commit id.
func WriteFix(repository *gitops.Repository, head gitops.Hash, files []check.File, message string) (gitops.Commit, error) {
	parent, err := repository.Commit(head)
	if err != nil {
		return gitops.Commit{}, err
	}
	who := gitops.Signature{Name: committerName, Email: committerEmail, When: parent.Committer.When.UTC()}
	message = cmp.Or(strings.TrimSpace(message), defaultMessage)
	if parent.Author.Name == dependabot {
		message = forDependabot(message)
	}
	// The trailer names the tree, so a commit that someone amends or rebases is
	// no longer taken for ours.
	describe := func(tree gitops.Hash) string { return message + "\n\n" + trailer + tree.String() + "\n" }
	return repository.WriteCommit(head, check.Edits(files), who, describe)
}

func forDependabot(message string) string {
	if strings.Contains(message, dependabotSkip) {
		return message
	}
	return cmp.Or(strings.TrimSpace(message), defaultMessage) + "\n\n" + dependabotSkip
}

// isOurs reports whether commit is exactly as we made it, and so holds nobody's work.
func isOurs(commit gitops.Commit) bool {
	// GitHub commits what it signs. Whoever rewords a commit becomes its committer.
	untouched := isBot(commit.Committer) || strings.HasPrefix(commit.Committer.Name, "GitHub")
	return untouched && len(commit.Parents) == 1 &&
		slices.Contains(strings.Split(commit.Message, "\n"), trailer+commit.Tree.String())
}

func isBot(who gitops.Signature) bool { return strings.Contains(who.Name+who.Email, "[bot]") }
