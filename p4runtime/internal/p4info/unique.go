package p4info

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
)

// checkUnique fails for a P4Info in which two things of one kind share an ID or a name. p4c writes
// none. The server might take the one where p4ifc takes the other, and so carry out an update
// otherwise than it was judged.
func checkUnique(info *configv1.P4Info) error {
	if err := cmp.Or(
		unique("tables", preambles(info.GetTables())), unique("actions", preambles(info.GetActions())),
		unique("action profiles", preambles(info.GetActionProfiles())), unique("registers", preambles(info.GetRegisters())),
		uniqueIDs("objects", serverObjects(info)),
	); err != nil {
		return err
	}
	for _, t := range info.GetTables() {
		if err := uniqueIDs("keys of "+t.GetPreamble().GetName(), t.GetMatchFields()); err != nil {
			return err
		}
	}
	for _, a := range info.GetActions() {
		if err := uniqueIDs("parameters of "+a.GetPreamble().GetName(), a.GetParams()); err != nil {
			return err
		}
	}
	return nil
}

// serverObjects returns all that the server finds by its ID alone, whatever its kind.
func serverObjects(info *configv1.P4Info) []*configv1.Preamble {
	return slices.Concat(
		preambles(info.GetTables()), preambles(info.GetActions()), preambles(info.GetActionProfiles()),
		preambles(info.GetCounters()), preambles(info.GetDirectCounters()),
		preambles(info.GetMeters()), preambles(info.GetDirectMeters()), preambles(info.GetDigests()))
}

func preambles[T interface{ GetPreamble() *configv1.Preamble }](objects []T) []*configv1.Preamble {
	var all []*configv1.Preamble
	for _, object := range objects {
		all = append(all, object.GetPreamble())
	}
	return all
}

func unique(what string, all []*configv1.Preamble) error {
	names := map[string]bool{}
	for _, preamble := range all {
		// The server ends a name at a NUL, and so may take it for that of another.
		if strings.ContainsRune(preamble.GetName(), 0) {
			return fmt.Errorf("the P4Info gives one of its %s the name %q, which has a NUL character", what, preamble.GetName())
		}
		if names[preamble.GetName()] {
			return fmt.Errorf("the P4Info has two %s with the name %s", what, preamble.GetName())
		}
		names[preamble.GetName()] = true
	}
	return uniqueIDs(what, all)
}

func uniqueIDs[T interface{ GetId() uint32 }](what string, all []T) error {
	ids := map[uint32]bool{}
	for _, item := range all {
		if ids[item.GetId()] {
			return fmt.Errorf("the P4Info has two %s with the ID %d", what, item.GetId())
		}
		ids[item.GetId()] = true
	}
	return nil
}
