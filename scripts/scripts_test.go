package scripts_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// need returns the path of a tool, and skips the test if there is none.
func need(t *testing.T, tool string) string {
	t.Helper()
	path, err := exec.LookPath(tool)
	if err != nil {
		t.Skipf("%s is not on PATH, so this is not tested", tool)
	}
	return path
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(text), 0o755))
}

// expect runs a command in dir, and returns its output if that has want and the status is right.
func expect(t *testing.T, dir string, status int, want string, command ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		must(t, err)
	}
	if got := cmd.ProcessState.ExitCode(); got != status || !strings.Contains(string(out), want) {
		t.Fatalf("%q: got status %d, want %d and %q in:\n%s", command, got, status, want, out)
	}
	return string(out)
}

// recorder puts on PATH a p4ifc that prints its user and arguments, and exits with $VERDICT.
// It returns a project folder. Any user can reach both.
func recorder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.Chmod(filepath.Dir(dir), 0o755))
	write(t, filepath.Join(dir, "bin", "p4ifc"), `#!/bin/sh
printf 'user %s:' "$(id -u)"; printf ' [%s]' "$@"; echo; exit "${VERDICT:-0}"`)
	t.Setenv("PATH", filepath.Join(dir, "bin")+":"+os.Getenv("PATH"))
	return dir
}

func TestMakefile(t *testing.T) {
	need(t, "make")
	dir := recorder(t)
	write(t, filepath.Join(dir, "Makefile"), "build:\ninclude "+fixture.Path("scripts/p4ifc.mk")+"\nbuild: p4ifc\n")
	expect(t, dir, 2, "no program to check", "make")
	write(t, filepath.Join(dir, "basic.p4"), "")
	write(t, filepath.Join(dir, "policy.ifc"), "")
	const checked = "[check] [basic.p4] [--policy] [policy.ifc]"
	expect(t, dir, 0, checked, "make")
	if out := expect(t, dir, 0, "", "make"); strings.Contains(out, checked) {
		t.Error("an unchanged program is checked again")
	}
	past := time.Now().Add(-time.Hour)
	must(t, os.Chtimes(filepath.Join(dir, "build", "basic.secure"), past, past))
	for _, verdict := range []string{"1", "3"} {
		t.Setenv("VERDICT", verdict)
		expect(t, dir, 2, checked, "make")
	}
}

func TestMakefileForANetwork(t *testing.T) {
	need(t, "make")
	dir := recorder(t)
	write(t, filepath.Join(dir, "Makefile"), "P4IFC_NETWORK = pod-topo/topology.json\ninclude "+fixture.Path("scripts/p4ifc.mk")+"\n")
	const checked = "[check] [pod-topo/topology.json] [--policy] [policy.ifc]"
	expect(t, dir, 0, checked, "make")
	t.Setenv("VERDICT", "1")
	expect(t, dir, 2, checked, "make")
}

func TestEntryPoint(t *testing.T) {
	need(t, "setpriv")
	dir, entry := recorder(t), fixture.Path("docker/entrypoint")
	expect(t, dir, 0, fmt.Sprintf("user %d: [check] [.]", os.Getuid()), entry)
	expect(t, dir, 0, ": [inspect] [a b.p4]", entry, "inspect", "a b.p4")
	expect(t, dir, 0, ": [--version]", entry, "p4ifc", "--version")
	expect(t, dir, 7, "", entry, "sh", "-c", "exit 7")
	t.Setenv("VERDICT", "1")
	expect(t, dir, 1, "[check]", entry)
	t.Run("as the project's owner", func(t *testing.T) {
		if os.Getuid() != 0 {
			t.Skip("not root, so the change of user is not tested")
		}
		must(t, os.Chown(dir, 4321, 4321))
		expect(t, dir, 1, "user 4321: [check]", entry)
	})
}

// privateDriver copies the p4c driver on PATH, so that the test installs nothing into it.
func privateDriver(t *testing.T) string {
	t.Helper()
	driver, err := filepath.EvalSymlinks(need(t, "p4c"))
	must(t, err)
	share := filepath.Dir(driver)
	if _, err := os.Stat(filepath.Join(share, "p4c_src")); err != nil {
		share = filepath.Join(share, "..", "share", "p4c")
	}
	script, err := os.ReadFile(driver)
	must(t, err)
	dir := t.TempDir()
	write(t, filepath.Join(dir, "p4c"), string(script))
	must(t, os.CopyFS(filepath.Join(dir, "p4c_src"), os.DirFS(filepath.Join(share, "p4c_src"))))
	must(t, os.Symlink(filepath.Join(share, "p4include"), filepath.Join(dir, "p4include")))
	must(t, os.Symlink(need(t, "p4c-bm2-ss"), filepath.Join(dir, "p4c-bm2-ss")))
	return filepath.Join(dir, "p4c")
}

func TestPlugin(t *testing.T) {
	driver, install := privateDriver(t), fixture.Path("scripts/p4c-plugin/install")
	dir := filepath.Join(t.TempDir(), "my project")
	must(t, os.CopyFS(dir, os.DirFS(fixture.Path("examples/congestion"))))
	binary := filepath.Join(dir, "p4ifc")
	expect(t, fixture.Root(), 0, "", "go", "build", "-o", binary, "./cmd/p4ifc")
	expect(t, dir, 2, "is not the p4c driver", install, "sh")
	expect(t, dir, 0, "installed", install, driver)

	compile := func(status int, want string, args ...string) bool {
		t.Helper()
		expect(t, dir, status, want, append([]string{driver, "-b", "p4ifc", "--p4ifc", binary, "-o", "the build"}, args...)...)
		_, err := os.Stat(filepath.Join(dir, "the build", "main.json"))
		return err == nil
	}
	if !compile(0, "\"written\",\n    \"compiled\"", "--p4ifc-arg=--format=json", "main.p4") {
		t.Error("a secure program is not built")
	}
	if compile(3, "main.p4:", "--policy", "no-contract.ifc", "--p4ifc-arg=--engine=types", "main.p4") {
		t.Error("a program that is not proved is built")
	}
	compile(2, "there is no policy nothing.ifc", "--policy", "nothing.ifc", "main.p4")
	compile(2, "cannot find nothing", "--p4ifc", "nothing", "main.p4")
	compile(2, "--policy needs --target p4ifc", "--policy", "policy.ifc", "-b", "bmv2", "main.p4")

	expect(t, dir, 0, "removed", install, "--uninstall", driver)
	if out := expect(t, dir, 0, "bmv2-v1model", driver, "--target-help"); strings.Contains(out, "p4ifc") {
		t.Errorf("the target is still there:\n%s", out)
	}
}

func TestReleaseRefuses(t *testing.T) {
	dir, release := t.TempDir(), fixture.Path("scripts/release")
	t.Setenv("PLATFORMS", "darwin/arm64")
	expect(t, dir, 2, "usage:", release)
	expect(t, dir, 2, "usage:", release, "1.0 -X x")
	expect(t, dir, 2, "already exists", release, "1.0.0", ".")
}
