// Package survey describes a network for the commands that need no policy: inspect lists its
// parts, flows says which hosts can get to which, and init writes a policy to start from.
package survey

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/report"
)

// Listing is what a topology says, whether or not the files that it names are there.
type Listing struct {
	Schema   int               `json:"schema"`
	Network  string            `json:"network"`
	Format   string            `json:"format"`
	Switches []ListedSwitch    `json:"switches"`
	Hosts    []ListedHost      `json:"hosts"`
	Ports    map[string]string `json:"ports"` // the peer of each linked port

	topology *topology.Topology
}

// ListedSwitch is a switch, and its files.
type ListedSwitch struct {
	Name     string   `json:"name"`
	Program  string   `json:"program,omitempty"`
	Entries  []string `json:"entries"`
	CPUPort  *int     `json:"cpu_port,omitempty"`
	DeviceID uint64   `json:"device_id"`
	GRPCPort int      `json:"grpc_port,omitempty"`
}

// ListedHost is a host, and the ports that it is linked to.
type ListedHost struct {
	Name  string   `json:"name"`
	Ports []string `json:"ports"`
}

// List returns the listing of a topology.
func List(t *topology.Topology, replaced load.Replacements) *Listing {
	l := &Listing{Schema: report.Schema, Network: t.File, Format: t.Format.String(), Hosts: []ListedHost{}, Ports: map[string]string{}, topology: t}
	for _, s := range t.Switches {
		listed := ListedSwitch{Name: s.Name, Program: load.ProgramName(t, s, replaced), Entries: []string{}, DeviceID: s.DeviceID, GRPCPort: s.GRPCPort}
		for _, file := range []topology.Path{s.Commands, s.Runtime} {
			if file.Name != "" {
				listed.Entries = append(listed.Entries, file.Name)
			}
		}
		if s.CPUPort != topology.NoPort {
			listed.CPUPort = &s.CPUPort
		}
		l.Switches = append(l.Switches, listed)
		for _, port := range s.LinkedPorts() {
			l.Ports[port.String()] = s.Peers[port.Number].String()
		}
	}
	for _, h := range t.Hosts {
		listed := ListedHost{Name: h.Name, Ports: []string{}}
		for _, port := range h.Ports {
			listed.Ports = append(listed.Ports, port.String())
		}
		l.Hosts = append(l.Hosts, listed)
	}
	return l
}

// JSON writes l for other programs.
func (l *Listing) JSON(w io.Writer) error { return writeJSON(w, l) }

func writeJSON[T any](w io.Writer, document T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(document)
}

// Text writes l for people.
func (l *Listing) Text(w io.Writer) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	fmt.Fprintf(table, "%s: %s\n\nswitches\n", l.Network, l.Format)
	for _, s := range l.Switches {
		program, entries := s.Program, strings.Join(s.Entries, ", ")
		if program == "" {
			program = "no program is named"
		}
		if entries == "" {
			entries = "no file of entries, so it goes by its contracts"
		}
		if s.CPUPort != nil {
			entries += fmt.Sprintf("; CPU port %d", *s.CPUPort)
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\n", s.Name, program, entries)
	}
	fmt.Fprint(table, "\nhosts\n")
	for _, h := range l.Hosts {
		ports := strings.Join(h.Ports, ", ")
		if ports == "" {
			ports = "no link"
		}
		fmt.Fprintf(table, "  %s\t%s\n", h.Name, ports)
	}
	fmt.Fprint(table, "\nlinks\n")
	for _, s := range l.topology.Switches {
		for _, port := range s.LinkedPorts() {
			if peer := s.Peers[port.Number]; peer.IsSwitch() && port.Compare(peer.Port) < 0 {
				fmt.Fprintf(table, "  %s\t%s\n", port, peer)
			}
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, report.CleanLines(text.String()))
	return err
}
