package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/ir/entries"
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
