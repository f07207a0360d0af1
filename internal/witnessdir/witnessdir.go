// Package witnessdir writes witnesses as files that stage them on a switch.
//
// Each run gets a folder, such as leak-1/run-2, with
//
//	commands.txt    for simple_switch_CLI
//	portN_in.pcap   the packets that arrive on port N, as simple_switch --use-files reads them;
//	                it wants one, if only empty, also for each port that either run sends on
//	portN_sent.pcap the copies that leave on port N
//	run.stf         all of that as a test, which p4ifc run passes
package witnessdir

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

const leakPrefix = "leak-"

// Write writes the runs of each leak below dir, which it creates. Each leak's folder
// appears whole or not at all, and those of an earlier call are replaced or removed.
func Write(dir string, prog *ir.Program, leaks []*witness.Leak) (err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(dir, ".witness-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	for i, leak := range leaks {
		runs := len(leak.Runs)
		if leak.Output.IsNever() {
			runs = 1
		}
		for side := range runs {
			folder := filepath.Join(staging, leakPrefix+strconv.Itoa(i+1), "run-"+strconv.Itoa(side+1))
			if err := writeRun(folder, prog, leak, side); err != nil {
				return err
			}
		}
	}
	if err := retire(dir, staging); err != nil {
		return err
	}
	for i := range leaks {
		name := leakPrefix + strconv.Itoa(i+1)
		if err := os.Rename(filepath.Join(staging, name), filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}

// retire moves the witnesses that dir holds into trash, and leaves all else alone.
func retire(dir, trash string) error {
	for i := 1; ; i++ {
		name := leakPrefix + strconv.Itoa(i)
		if _, err := os.Stat(filepath.Join(dir, name, "run-1", "run.stf")); err != nil {
			return nil //nolint:nilerr // not a witness
		}
		if err := os.Rename(filepath.Join(dir, name), filepath.Join(trash, "old-"+name)); err != nil {
			return err
		}
	}
}

func writeRun(folder string, prog *ir.Program, leak *witness.Leak, side int) error {
	run, outcomes, files := leak.Runs[side], leak.Outcomes[side], captures{}
	for _, outcome := range slices.Concat(leak.Outcomes[:]...) {
		for _, sent := range outcome.Sent {
			if err := files.open(arriving(sent.Port)); err != nil {
				return err
			}
		}
	}
	for i, packet := range run.Packets {
		if err := files.add(arriving(packet.Port), i, packet.Data); err != nil {
			return err
		}
		for _, sent := range outcomes[i].Sent {
			if err := files.add(fmt.Sprintf("port%d_sent.pcap", sent.Port), i, sent.Data); err != nil {
				return err
			}
		}
	}
	files["commands.txt"] = bytes.NewBufferString(strings.Join(append(witness.Commands(prog, run.Installed), ""), "\n"))
	files["run.stf"] = &bytes.Buffer{}
	if err := stf.Write(files["run.stf"], prog, run, outcomes); err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := os.WriteFile(filepath.Join(folder, name), files[name].Bytes(), 0o666); err != nil {
			return err
		}
	}
	return nil
}

func arriving(port int) string { return fmt.Sprintf("port%d_in.pcap", port) }

// captures holds the contents of files, by name.
type captures map[string]*bytes.Buffer

// The pcap format: a header, and then each frame after a header of its own. It is written
// here since the library's initializers took longer than a small check does.
type (
	fileHeader struct {
		Magic                   uint32
		Major, Minor            uint16
		Zone, Accuracy, Longest uint32
		LinkType                uint32
	}
	frameHeader struct{ Seconds, Microseconds, Captured, Length uint32 }
)

var ethernetCapture = fileHeader{Magic: 0xa1b2c3d4, Major: 2, Minor: 4, Longest: 1 << 18, LinkType: 1}

func (c captures) open(name string) error {
	if c[name] != nil {
		return nil
	}
	c[name] = &bytes.Buffer{}
	return binary.Write(c[name], binary.LittleEndian, ethernetCapture)
}

// add appends a frame to a capture. Packet number i is stamped i+1 seconds, which keeps
// the packets of several ports in order.
func (c captures) add(name string, i int, data []byte) error {
	if err := c.open(name); err != nil {
		return err
	}
	header := frameHeader{Seconds: uint32(i) + 1, Captured: uint32(len(data)), Length: uint32(len(data))}
	if err := binary.Write(c[name], binary.LittleEndian, header); err != nil {
		return err
	}
	_, err := c[name].Write(data)
	return err
}
