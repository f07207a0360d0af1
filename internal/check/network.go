package check

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/advise/survey"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

// maxReadings bounds the networks that are checked for one set of files.
const maxReadings = 8

// JoinEntries returns what a whole network holds, given what each of its switches does. A
// switch whose entries are zero goes by its contracts.
func JoinEntries(whole *load.Loaded, each []Entries) (Entries, error) {
	all := Entries{Name: whole.Path}
	var unseen, ambiguous []string
	readings := [][]*entries.Installed{nil}
	for i, e := range each {
		all.Warnings = append(all.Warnings, e.Warnings...)
		if e.Unseen != "" {
			unseen = union(unseen, strings.Split(e.Unseen, "; "))
		}
		if len(e.Others) > 0 {
			ambiguous = append(ambiguous, e.Name)
		}
		if len(readings)*len(e.Readings()) > maxReadings {
			return all, fmt.Errorf("the loaders of %s could leave more than %d different networks; 'p4ifc audit' says why for each file",
				strings.Join(ambiguous, ", "), maxReadings)
		}
		var longer [][]*entries.Installed
		for _, earlier := range readings {
			for _, reading := range e.Readings() {
				if len(e.Others) > 0 {
					earlier = slices.Clone(earlier[:i])
				}
				longer = append(longer, append(earlier, reading))
			}
		}
		readings = longer
	}
	all.Unseen = strings.Join(unseen, "; ")
	all.Installed = compose.Join(whole.Program, readings[0])
	for _, other := range readings[1:] {
		all.Others = append(all.Others, compose.Join(whole.Program, other))
	}
	return all, nil
}

// looseInNetwork names the tables with no contract, of the switches whose entries are not known.
func (c *checker) looseInNetwork() []string {
	unlisted := *c.Program.Program
	if installed := c.Entries.Installed; installed != nil {
		unlisted.Tables = slices.DeleteFunc(slices.Clone(unlisted.Tables), func(t *ir.Table) bool { return !installed.Table(t).Unknown })
	}
	return LooseTables(&unlisted, c.Policy)
}

// goesByContract reports whether a line about groups is for a switch whose groups are not known.
func (c *checker) goesByContract(line policy.Replication) bool {
	net := c.Program.Program.Network
	if net == nil || len(line.IDs) == 0 {
		return false
	}
	index, _ := net.SplitGroup(int(line.IDs[0].A.Uint64()))
	return net.Switches[index].ByContract
}

// linesOf counts the lines of a policy that some conditions come from. One line may hold at many
// switches, and the condition that a packet enters at a host comes from none.
func linesOf(conds []policy.Cond) int {
	lines := map[source.Pos]bool{}
	for _, cond := range conds {
		if cond.Pos.IsValid() {
			lines[cond.Pos] = true
		}
	}
	return len(lines)
}

// Reach says which hosts of a request's network can get to which, in either form and any reading.
func Reach(ctx context.Context, req Request) (*survey.Reachability, error) {
	var problems []typesys.Problem
	for _, reading := range req.Entries.Readings() {
		if err := reading.Err(req.Program.Program); err != nil {
			return nil, err
		}
		problems = append(problems, typesys.Problem{Program: req.Program.Program, Policy: withWrites(req.Policy, reading), Installed: reading})
		if written := req.Program.Written; written != nil {
			installed := newTranslation(req.Program.Program, written).installed(reading)
			problems = append(problems, typesys.Problem{Program: written, Policy: withWrites(req.WrittenPolicy, reading), Installed: installed})
		}
	}
	return survey.Reach(ctx, req.Program.Network.Topology, problems)
}
