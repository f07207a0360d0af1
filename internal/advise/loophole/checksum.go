package loophole

import (
	"regexp"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// To a proof, the fields of an arriving packet are independent. But a real sender computes each
// checksum from the fields that it covers, so whoever sees it unchanged learns 16 bits of them.
// A field is taken for a checksum if the program verifies or updates it, or by its name.

func staleChecksums(p typesys.Problem) kind {
	k := kind{
		ownSecrets: true,
		message: "the sender computes %[1]s over this secret, and that checksum %[2]s show in an output as it arrived; " +
			"recompute it with update_checksum, clear it, or label it too",
	}
	var inputs []*policy.Input
	checksums := checksumsOf(p.Program)
	for _, in := range p.Policy.Inputs {
		for _, sum := range checksums {
			var labels []policy.Label
			for _, secret := range in.Regions {
				isNew := secret.Label != p.Policy.Lattice.Bottom() && !slices.Contains(labels, secret.Label)
				if !isNew || !sum.covers(secret) || labelsAll(p.Policy, in, []*ir.Slot{sum.field}, secret.Label) {
					continue
				}
				labels = append(labels, secret.Label)
				region := policy.Region{Labelled: secret.Labelled, Name: sum.field.Name, Kind: policy.Field, Slot: sum.field, Bits: sum.field.Bits}
				inputs = append(inputs, &policy.Input{Pos: in.Pos, When: in.When, Regions: []policy.Region{region}})
				k.suspects = append(k.suspects, suspect{secret.Pos, sum.field.Name})
			}
		}
	}
	k.meant = func(chosen []int) typesys.Problem {
		pol := relabel(p.Policy)
		for _, i := range chosen {
			pol.Inputs = append(pol.Inputs, inputs[i])
		}
		return typesys.Problem{Program: p.Program, Policy: pol.Policy, Installed: p.Installed}
	}
	return k
}

// checksum is a field of a header, and what a sender computes it from.
type checksum struct {
	field   *ir.Slot
	fields  []*ir.Slot
	payload bool
}

func (c *checksum) covers(r policy.Region) bool {
	return r.Kind == policy.Payload && c.payload || r.Kind == policy.Field && r.Slot != c.field && slices.Contains(c.fields, r.Slot)
}

// These match the last part of a name.
var (
	checksumName = regexp.MustCompile(`(?i)(checksum|ch?ksum|csum)[^.]*$`)
	ipHeader     = regexp.MustCompile(`(?i)[._]ip(v?[46])?(_[^.]*)?$`)
	addressName  = regexp.MustCompile(`(?i)(addr|src|dst|source|dest)[^.]*$`)
	// The checksums of these cover the payload, and all but ICMP's the IP addresses too.
	transportHeader = regexp.MustCompile(`(?i)(tcp|udp|icmp)[^.]*$`)
	icmpHeader      = regexp.MustCompile(`(?i)icmp[^.6]*$`)
)

// checksumsOf returns the checksums in the headers of a program.
func checksumsOf(prog *ir.Program) []*checksum {
	declared := declaredChecksums(prog)
	var all []*checksum
	for _, h := range prog.Headers {
		for _, f := range h.Fields {
			sum := declared[f.Slot]
			if sum == nil && f.Slot.Bits >= 16 && checksumName.MatchString(f.Slot.Name) {
				sum = conventionalChecksum(prog, h, f.Slot)
			}
			if sum != nil && strings.HasPrefix(h.Name, "hdr.") {
				all = append(all, sum)
			}
		}
	}
	return all
}

// declaredChecksums returns what the program's calls of verify_checksum and update_checksum say.
func declaredChecksums(prog *ir.Program) map[*ir.Slot]*checksum {
	declared := map[*ir.Slot]*checksum{}
	prog.Walk(func(s ir.Stmt) {
		call, ok := s.(*ir.Call)
		if !ok || !call.Extern.Builtin || !strings.Contains(call.Extern.Name, "_checksum") {
			return
		}
		for _, field := range slotsOfArg(call, "checksum") {
			if declared[field] == nil {
				declared[field] = &checksum{field: field}
			}
			sum := declared[field]
			sum.fields = append(sum.fields, slotsOfArg(call, "data")...)
			sum.payload = sum.payload || strings.HasSuffix(call.Extern.Name, "_with_payload")
		}
	})
	return declared
}

func slotsOfArg(call *ir.Call, name string) (slots []*ir.Slot) {
	for _, arg := range call.Args {
		if arg.Name != name {
			continue
		}
		for _, x := range arg.In {
			ir.WalkExpr(x, func(x ir.Expr) {
				if slot, ok := x.(*ir.Slot); ok {
					slots = append(slots, slot)
				}
			})
		}
	}
	return slots
}

// conventionalChecksum returns what a checksum covers in the Internet's protocols: its own
// header, and for TCP and UDP the payload and the addresses of the pseudo-header.
func conventionalChecksum(prog *ir.Program, h *ir.Header, field *ir.Slot) *checksum {
	sum := &checksum{field: field, payload: transportHeader.MatchString(h.Name)}
	hasPseudoHeader := sum.payload && !icmpHeader.MatchString(h.Name)
	for _, other := range prog.Headers {
		isItsIP := ipHeader.MatchString(other.Name) && strings.Contains(other.Name, "inner") == strings.Contains(h.Name, "inner")
		for _, f := range other.Fields {
			if other == h || hasPseudoHeader && isItsIP && addressName.MatchString(f.Slot.Name) {
				sum.fields = append(sum.fields, f.Slot)
			}
		}
	}
	return sum
}
