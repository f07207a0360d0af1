package check

import (
	"errors"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// maxOtherOrders bounds the schedules that are tried on each packet of a witness.
const maxOtherOrders = 32

// needsOrder reports whether a leak has a schedule, or goes away under one. The switch does not
// keep to the order of a queue either.
func needsOrder(judge claim.Judge, leak *witness.Leak) bool {
	for i, packet := range leak.Runs[0].Packets {
		if !packet.Schedule.IsZero() {
			return true
		}
		if !isShort(leak) {
			continue
		}
		schedules := otherOrders(&leak.Outcomes[0][i], i < leak.Packet)
		if len(schedules) > 0 {
			if _, err := judge.Refute(leak.Output, leak.Runs); err != nil {
				continue // a folded leak does not show without its repeats, in any order
			}
		}
		for _, schedule := range schedules {
			_, err := judge.Refute(leak.Output, interp.WithSchedule(leak.Runs, i, schedule))
			if errors.Is(err, claim.ErrSameView) || errors.Is(err, claim.ErrNoBreach) {
				return true
			}
		}
	}
	return false
}

// otherOrders returns schedules that each hold one copy back. hasSuccessor says that a later
// packet may find the storage of this one.
func otherOrders(outcome *interp.Outcome, hasSuccessor bool) []interp.Schedule {
	copied := false
	for _, pass := range outcome.Passes[1:] {
		copied = copied || !pass.Fork.InPlace
	}
	if !copied {
		return nil
	}
	var all []interp.Schedule
	paths, points := outcome.Paths(), map[*ir.Stage]ir.MeetingPoints{}
	delay := func(pass, point int) {
		all = append(all, interp.Schedule{Delays: []interp.Delay{{Copy: paths[pass], Point: point, Round: 1}}})
	}
	for pass, p := range outcome.Passes {
		if _, known := points[p.Stage]; !known {
			points[p.Stage] = p.Stage.MeetingPoints()
		}
		if hasSuccessor {
			delay(pass, points[p.Stage].End())
		}
	}
	for _, step := range outcome.Steps {
		_, isFork := step.Stmt.(*ir.Fork)
		_, isSend := step.Stmt.(*ir.Send)
		if point, meets := points[step.Stage].Of(step.Stmt); meets && !isFork && !isSend {
			delay(step.Pass, point)
		}
	}
	return all[:min(len(all), maxOtherOrders)]
}

// orderNotes says which order of the copies a leak needs, if it needs one.
func orderNotes(judge claim.Judge, leak *witness.Leak) []string {
	if !needsOrder(judge, leak) {
		return nil
	}
	var notes []string
	for i, packet := range leak.Runs[0].Packets {
		for _, delay := range packet.Schedule.Delays {
			for side := range leak.Outcomes {
				if wait, waits := describeDelay(&leak.Outcomes[side][i], delay); waits {
					notes = union(notes, []string{fmt.Sprintf("of packet %d, %s", i+1, wait)})
					break
				}
			}
		}
		if packet.Schedule.LateTransmit {
			notes = append(notes, fmt.Sprintf("of packet %d, the copies that are sent free their header storage last", i+1))
		}
	}
	if len(notes) == 0 {
		notes = []string{"each copy finishes before the next one that was made starts"}
	}
	return notes
}

// describeDelay says where a copy waits, if the packet has that copy.
func describeDelay(outcome *interp.Outcome, delay interp.Delay) (string, bool) {
	number := slices.IndexFunc(outcome.Paths(), func(path interp.Path) bool { return slices.Equal(path, delay.Copy) })
	if number < 0 {
		return "", false
	}
	pass := outcome.Passes[number]
	who := "the copy in " + pass.Stage.Name
	if pass.Stage.Threads != nil && pass.Stage.Threads.Count > 1 {
		who += fmt.Sprintf(" for port %d", pass.Port)
	}
	points := pass.Stage.MeetingPoints()
	for _, step := range outcome.Steps {
		point, meets := points.Of(step.Stmt)
		if pos := step.Stmt.Source().Pos; meets && step.Pass == number && point >= delay.Point && pos.IsValid() {
			return fmt.Sprintf("%s is overtaken before line %d", who, pos.Line), true
		}
	}
	return who + " is overtaken", true
}
