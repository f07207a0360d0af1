package difftest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// ErrRejected says that p4c did not compile a program.
var ErrRejected = errors.New("p4c rejects the program")

// Compile runs p4c on a program, in the folder dir.
func Compile(dir, source string) (b Build, err error) {
	if err := os.WriteFile(filepath.Join(dir, "main.p4"), []byte(source), 0o600); err != nil {
		return b, err
	}
	p4c := exec.Command("p4c-bm2-ss", "--Wdisable", "--toJSON", "main.ir.json", "-o", "main.json", "main.p4")
	p4c.Dir = dir
	if out, err := p4c.CombinedOutput(); err != nil {
		errs := slices.DeleteFunc(strings.Split(string(out), "\n"), func(line string) bool {
			return !strings.Contains(line, "error:") && !strings.Contains(line, "Compiler Bug")
		})
		return b, fmt.Errorf("%w (%w): %s", ErrRejected, err, strings.Join(errs, "; "))
	}
	if b.Dump, err = os.ReadFile(filepath.Join(dir, "main.ir.json")); err != nil {
		return b, err
	}
	b.Compiled, err = os.ReadFile(filepath.Join(dir, "main.json"))
	return b, err
}

// Record runs a trial on the real switch, with the empty folder dir and a free TCP port.
// It leaves out the commands that would be refused, such as an entry that is already there.
func Record(dir string, thrift int, b Build, t *Trial) (*Recording, error) {
	setup := realswitch.Setup{Dir: dir, Program: filepath.Join(dir, "program.json"), Thrift: thrift}
	if err := os.WriteFile(setup.Program, b.Compiled, 0o600); err != nil {
		return nil, err
	}
	for port := range ports {
		setup.Ports = append(setup.Ports, port)
	}
	if prog, err := b.Load(Compiled); err == nil {
		setup.Commands = accepted(prog, t.Commands)
	}
	fates, err := realswitch.Run(setup, t.Packets)
	if errors.Is(err, realswitch.ErrUnloadable) {
		return &Recording{Unloadable: true}, nil
	}
	r := &Recording{Commands: setup.Commands}
	for i, fate := range fates {
		e := Exchange{In: t.Packets[i], Stopped: fate.Stopped}
		if !fate.Stopped {
			e.Out = fate.Sent
		}
		sortPackets(e.Out)
		r.Exchanges = append(r.Exchanges, e)
	}
	return r, err
}
