// Package placement prints the contracts of a network's switches in "at" blocks.
package placement

import (
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
)

// Switch is the name of a switch, and the text of its contracts.
type Switch struct{ Name, Contracts string }

// Blocks returns a block for each distinct text of contracts, in the order of first use. Switches
// with the same contracts share a block, and one with none is left out.
func Blocks(switches []Switch) []string {
	var texts []string
	namesOf := map[string][]string{}
	for _, s := range switches {
		text := strings.TrimSpace(s.Contracts)
		if text == "" {
			continue
		}
		if namesOf[text] == nil {
			texts = append(texts, text)
		}
		namesOf[text] = append(namesOf[text], s.Name)
	}
	blocks := make([]string, len(texts))
	for i, text := range texts {
		blocks[i] = policyfile.At(namesOf[text], text)
	}
	return blocks
}
