package report

import (
	"slices"
	"strings"
)

// Trust is what a proof takes from its policy without a check.
type Trust struct {
	Tables, Externs []string // those with a contract
	Replication     []string // "multicast", "clone", if they have contracts
	Assumes         int
	Releases        int
	Starts          []string // the registers with a start set
	Declassified    []string // "hdr.ipv4.srcAddr after encrypt"
	Sequential      bool     // the proof may fail if a packet arrives before the last one has finished
	Unseen          string   // what the source of the entries cannot show, if the proof is for entries
	// CompiledNames says that the policy names headers or metadata, and only a JSON was there to say what they mean.
	CompiledNames bool
}

// Trusted says what a proof takes on trust.
func (c *Check) Trusted() []string {
	isProof := func(p Property) bool { return p.Verdict == Secure || p.Verdict == Blocked }
	if !c.Verdict.Passes() && !slices.ContainsFunc(c.Properties, isProof) {
		return nil
	}
	var notes []string
	if parts := c.Trust.parts(); len(parts) > 0 {
		notes = append(notes, "taken on trust: "+strings.Join(parts, "; "))
	}
	if c.Network != nil {
		notes = append(notes, "taken on trust of the network: packets enter only at hosts and at the ports that the policy names; "+
			"each, with its copies, finishes before the next enters; links neither fail nor change a packet; "+
			"what is sent to a port with no link is gone; the order in which copies arrive is not seen; no two switches share a secret key")
	}
	if c.Trust.Unseen != "" {
		notes = append(notes, c.Entries+" cannot show "+c.Trust.Unseen)
	}
	if c.Trust.CompiledNames {
		notes = append(notes, "this proof takes the names of headers and fields as the JSON has them, and an @name can make those differ from the source; "+
			"to check them too, name the .p4 file or its dump")
	}
	if slices.Equal(c.Forms, []Form{Written}) {
		notes = append(notes, "this proof trusts p4c's back end; to check its output too, add --compiled with the JSON that BMv2 loads, or name the .p4 file")
	}
	return notes
}

func (t Trust) parts() []string {
	const maxContracts = 3 // that are named
	var parts []string
	if contracts := slices.Concat(t.Externs, t.Tables, t.Replication); len(contracts) > 0 {
		parts = append(parts, "the "+noun(len(contracts), "contract")+" for "+enumerate(contracts, max(maxContracts, len(t.Externs))))
	}
	if t.Assumes > 0 {
		parts = append(parts, plural(t.Assumes, "assumption"))
	}
	if t.Releases > 0 {
		parts = append(parts, plural(t.Releases, "release"))
	}
	if len(t.Starts) > 0 {
		parts = append(parts, "the start values of "+enumerate(t.Starts, maxNames))
	}
	if len(t.Declassified) > 0 {
		parts = append(parts, "the declassification of "+strings.Join(t.Declassified, ", and of "))
	}
	if t.Sequential {
		parts = append(parts, "that each packet finishes before the next arrives")
	}
	return parts
}
