package gitops

import (
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAWriteKeepsTheOwnerOrAtLeastTheGroup(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("needs to act as other users")
	}
	const owner, colleague, team = 1001, 1002, 2000
	for writer, wantOwner := range map[int]uint32{0: owner, colleague: colleague} {
		dir := t.TempDir()
		name := filepath.Join(dir, "a.toon")
		check(os.Chmod(filepath.Dir(dir), 0o755))
		check(os.Chmod(dir, 0o777))
		check(os.WriteFile(name, []byte("old"), 0o644))
		check(os.Chown(name, owner, team))
		if asUser(writer, team, func() error { return unix.Stat(name, &unix.Stat_t{}) }) != nil {
			t.Skip("other users cannot reach the temporary directory")
		}
		tree := must(OpenWorkTree(dir))
		file := must(tree.Read("a.toon", 100))
		check(asUser(writer, team, func() error { return tree.Write(file, []byte("new")) }))
		stat, _ := must(os.Stat(name)).Sys().(*syscall.Stat_t)
		equal(t, "owner and group", [2]uint32{stat.Uid, stat.Gid}, [2]uint32{wantOwner, team})
	}
}

// asUser runs do on a thread that has a user's rights to files, and one more group.
func asUser(user int, group uint32, do func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread() // never unlocked, so the thread ends with the goroutine
		check(unix.Setgroups([]int{int(group)}))
		check(unix.Setfsuid(user))
		done <- do()
	}()
	return <-done
}
