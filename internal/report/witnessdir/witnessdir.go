// Package witnessdir writes witnesses as files that stage them on a switch.
//
// Each run gets a folder, such as leak-1/run-2 or reach-uplink/run-1, with
//
//	commands.txt    for simple_switch_CLI
//	write.txtpb     the same entries as P4Runtime updates, with p4info.txtpb, if the CLI cannot install them
//	portN_in.pcap   the packets that arrive on port N, as simple_switch --use-files reads them;
//	                it wants one, if only empty, also for each port that either run sends on
//	portN_sent.pcap the copies that leave on port N
//	run.stf         all of that as a test, which p4ifc run passes
//
// A run of a network has such a folder for each switch, and packets.txt (network.go).
package witnessdir

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/internal/report/pcap"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

const (
	leakPrefix  = "leak-"
	reachPrefix = "reach-"
)

// Reach is a run that shows a reach, and the program that it runs on.
type Reach struct {
	*witness.Leak
	Program *ir.Program
}

// Write writes the runs of each leak of prog, and of each reach, below dir, which it creates. Each
// one's folder appears whole or not at all, and those of an earlier call are replaced or removed.
func Write(dir string, prog *ir.Program, leaks []*witness.Leak, reaches ...Reach) (err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(dir, ".witness-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	var names []string
	stage := func(name string, prog *ir.Program, leak *witness.Leak) error {
		names = append(names, name)
		return writeRuns(filepath.Join(staging, name), prog, leak)
	}
	for i, leak := range leaks {
		if err := stage(leakPrefix+strconv.Itoa(i+1), prog, leak); err != nil {
			return err
		}
	}
	for _, reach := range reaches {
		if err := stage(reachPrefix+reach.Output.Name, reach.Program, reach.Leak); err != nil {
			return err
		}
	}
	if err := retire(dir, staging); err != nil {
		return err
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(staging, name), filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}

// retire moves the witnesses that dir holds into trash, and leaves all else alone.
func retire(dir, trash string) error {
	isWitness := func(name string) bool {
		return slices.ContainsFunc([]string{"run.stf", packetsFile}, func(file string) bool {
			_, err := os.Stat(filepath.Join(dir, name, "run-1", file))
			return err == nil
		})
	}
	var names []string
	for i := 1; isWitness(leakPrefix + strconv.Itoa(i)); i++ {
		names = append(names, leakPrefix+strconv.Itoa(i))
	}
	folders, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, folder := range folders {
		if name := folder.Name(); strings.HasPrefix(name, reachPrefix) && isWitness(name) {
			names = append(names, name)
		}
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(dir, name), filepath.Join(trash, "old-"+name)); err != nil {
			return err
		}
	}
	return nil
}

// writeRuns writes the two runs of a leak, or the one of a never or a reach.
func writeRuns(folder string, prog *ir.Program, leak *witness.Leak) error {
	runs := len(leak.Runs)
	if leak.Output.IsNever() {
		runs = 1
	}
	for side := range runs {
		if err := writeRun(filepath.Join(folder, "run-"+strconv.Itoa(side+1)), prog, leak, side); err != nil {
			return err
		}
	}
	return nil
}

func writeRun(folder string, prog *ir.Program, leak *witness.Leak, side int) error {
	if prog.Network != nil {
		return writeNetworkRun(folder, prog, leak.Runs[side], leak.Outcomes[side])
	}
	return writeSwitchRun(folder, prog, leak.Runs[side], leak.Outcomes[side], slices.Concat(leak.Outcomes[:]...))
}

// writeSwitchRun writes the run of one switch, with a capture for each port on which one of all
// sends. Without its outcomes, it writes only what goes in.
func writeSwitchRun(folder string, prog *ir.Program, run *interp.Run, outcomes, all []interp.Outcome) error {
	files := contents{}
	for _, outcome := range all {
		for _, sent := range outcome.Sent {
			files.openCapture(arriving(sent.Port))
		}
	}
	for i, packet := range run.Packets {
		files.addFrame(arriving(packet.Port), i, packet.Data)
	}
	for i, outcome := range outcomes {
		for _, sent := range outcome.Sent {
			files.addFrame(fmt.Sprintf("port%d_sent.pcap", sent.Port), i, sent.Data)
		}
	}
	files["commands.txt"] = []byte(strings.Join(append(witness.Commands(prog, run.Installed), ""), "\n"))
	if staging := p4runtime.Stage(prog, run.Installed); staging.Write != "" {
		files["p4info.txtpb"], files["write.txtpb"] = []byte(staging.P4Info), []byte(staging.Write)
	}
	if outcomes != nil {
		var test bytes.Buffer
		if err := stf.Write(&test, prog, run, outcomes); err != nil {
			return err
		}
		files["run.stf"] = test.Bytes()
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := os.WriteFile(filepath.Join(folder, name), files[name], 0o666); err != nil {
			return err
		}
	}
	return nil
}

func arriving(port int) string { return fmt.Sprintf("port%d_in.pcap", port) }

// contents holds the contents of files, by name.
type contents map[string][]byte

func (c contents) openCapture(name string) {
	if c[name] == nil {
		c[name] = pcap.Empty()
	}
}

// addFrame appends a frame to a capture. Packet number i is stamped i+1 seconds, which keeps
// the packets of several ports in order.
func (c contents) addFrame(name string, i int, data []byte) {
	c.openCapture(name)
	c[name] = pcap.Append(c[name], pcap.Frame{Second: i + 1, Data: data})
}
