package files

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// refusal is a line or an update that the switch refuses.
type refusal = source.Error

// refused notes a refusal, and lets the loading go on.
func (l *Loader) refused(pos source.Pos, err error) {
	positioned, _ := errors.AsType[*source.Error](control.At(pos, err))
	l.refusals = append(l.refusals, *positioned)
}

// settle turns the refusals of a file into warnings, or else into one error that has them
// all. fatal is what ended the loading, or nil.
func (l *Loader) settle(fatal error) error {
	refusals := l.distinctRefusals()
	if l.SkipRefused {
		for _, r := range refusals {
			l.warnf(r.Pos, "skipped, as the switch refuses it: %s", r.Msg)
		}
		return fatal
	}
	if len(refusals) == 0 {
		return fatal
	}
	lines := []string{refusals[0].Msg}
	for _, r := range refusals[1:] {
		lines = append(lines, r.Error())
	}
	if fatal != nil {
		lines = append(lines, fatal.Error())
	}
	return source.Errorf(refusals[0].Pos, "%s", strings.Join(lines, "\n"))
}

// distinctRefusals returns the refusals by their lines. One that several readings have counts once.
func (l *Loader) distinctRefusals() []refusal {
	var distinct []refusal
	seen := map[refusal]bool{}
	for _, r := range l.refusals {
		if !seen[r] {
			seen[r] = true
			distinct = append(distinct, r)
		}
	}
	slices.SortStableFunc(distinct, func(a, b refusal) int { return cmp.Compare(a.Pos.Line, b.Pos.Line) })
	return distinct
}
