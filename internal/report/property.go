package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Property is an output, a never, a reach or an observed register, with its own verdict.
type Property struct {
	Name string // as in Finding.Output
	Kind policy.PropertyKind
	Pos  source.Pos
	// Verdict is Secure, Leak or Unknown. That of a reach is Reached, Blocked or Unknown.
	Verdict  Verdict
	Reason   string             // why the verdict is Unknown
	Accepted *policy.Acceptance // set if the policy tolerates a failure
	Example  *Finding           // the run that shows a reach, if the verdict is Reached
}

// Holds reports whether p is proved, or for a reach, shown by a witness.
func (p *Property) Holds() bool { return p.Verdict == Secure || p.Verdict == Reached }

// Has reports whether f is a finding about p.
func (p *Property) Has(f *Finding) bool { return f.Output == p.Name && f.OutputPos == p.Pos }

// Title returns the kind and the name, as the policy declares them.
func (p *Property) Title() string { return string(p.Kind) + " " + p.Name }

// Remark says in one phrase what there is to add to the verdict, if anything.
func (p *Property) Remark() string {
	switch {
	case p.Accepted != nil && !p.Holds():
		return "accepted: " + p.Accepted.Reason
	case p.Example != nil:
		return p.Example.Witness.journey()
	}
	return ""
}

// whereabouts says where a packet enters or leaves: "on port 1", or in a network "at h1".
func (p Packet) whereabouts() string {
	if p.Place != "" {
		return "at " + p.Place
	}
	return fmt.Sprintf("on port %d", p.Port)
}

// journey says where the packet of a reach enters and leaves.
func (w *Witness) journey() string {
	run := &w.Runs[0]
	text := "in " + run.Packets[w.Told].whereabouts()
	if i := slices.IndexFunc(run.Observed, func(sent Packet) bool { return sent.Of == w.Told }); i >= 0 {
		text += ", out " + run.Observed[i].whereabouts()
	}
	if earlier := w.arrivals() - 1; earlier > 0 {
		text += ", after " + plural(earlier, "other packet")
	}
	return text
}

// AcceptanceOf returns why the policy tolerates f, or nil if it does not.
func (c *Check) AcceptanceOf(f *Finding) *policy.Acceptance {
	for i := range c.Properties {
		if c.Properties[i].Has(f) {
			return c.Properties[i].Accepted
		}
	}
	return nil
}

// isSilent reports whether p is undecided, and yet has no finding. That happens when the
// work ends before the type system does.
func (c *Check) isSilent(p *Property) bool {
	return p.Verdict == Unknown && !slices.ContainsFunc(c.Findings, func(f Finding) bool { return p.Has(&f) })
}

// examples returns the runs that show the reaches.
func (c *Check) examples() []*Finding {
	var all []*Finding
	for _, p := range c.Properties {
		if p.Example != nil {
			all = append(all, p.Example)
		}
	}
	return all
}

// holding names the properties of a kind that hold.
func (c *Check) holding(kind policy.PropertyKind) []string {
	var names []string
	for _, p := range c.Properties {
		if p.Kind == kind && p.Holds() && !slices.Contains(names, p.Name) {
			names = append(names, p.Name)
		}
	}
	return names
}

// provedClaims says what the properties that are proved amount to. It is empty if there are none.
func (c *Check) provedClaims() string {
	var claims, sinks []string
	if outputs := c.holding(policy.OutputProperty); len(outputs) > 0 {
		sinks = append(sinks, quotedNames("output", outputs))
	}
	if observed := c.holding(policy.ObserveProperty); len(observed) > 0 {
		registers := each(observed, func(name string) string { return strings.TrimPrefix(name, "register ") })
		sinks = append(sinks, noun(len(registers), "register")+" "+enumerate(registers, maxNames))
	}
	if len(sinks) > 0 {
		claims = append(claims, "no secret shows in "+strings.Join(sinks, ", nor in "))
	}
	if nevers := c.holding(policy.NeverProperty); len(nevers) > 0 {
		claims = append(claims, "no packet breaks "+quotedNames("never", nevers))
	}
	return strings.Join(claims, ", and ")
}

func quotedNames(kind string, names []string) string {
	return noun(len(names), kind) + " " + enumerate(each(names, strconv.Quote), maxNames)
}

// propertiesText writes a line for each property, where there are several.
func (c *Check) propertiesText(p *printer) {
	if len(c.Properties) < 2 {
		return
	}
	const gap = 2
	titleWidth := 0
	for _, property := range c.Properties {
		titleWidth = max(titleWidth, columns(property.Title()))
	}
	for _, property := range c.Properties {
		p.put(plain, "  ").cell(plain, property.Title(), titleWidth+gap)
		p.cell(property.Verdict.style(), string(property.Verdict), len(Unknown)+gap)
		p.put(plain, property.Remark()).end()
	}
}

type propertyJSON struct {
	Name     string              `json:"name"`
	Kind     policy.PropertyKind `json:"kind"`
	Verdict  Verdict             `json:"verdict"`
	Reason   string              `json:"reason,omitempty"`
	Accepted string              `json:"accepted,omitempty"`
	Witness  *witnessJSON        `json:"witness,omitempty"`
}

func (c *Check) propertyJSON(p Property) propertyJSON {
	doc := propertyJSON{Name: p.Name, Kind: p.Kind, Verdict: p.Verdict, Reason: p.Reason}
	if p.Accepted != nil {
		doc.Accepted = p.Accepted.Reason
	}
	if p.Example != nil {
		doc.Witness = c.findingJSON(*p.Example).Witness
	}
	return doc
}
