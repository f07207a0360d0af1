package survey

import (
	"context"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/typesys"
)

// Reachability says to which hosts the packets of each host can get. It over-approximates: a
// host that is not listed is proved to get none of them.
type Reachability struct {
	Schema  int      `json:"schema"`
	Network string   `json:"network"`
	Hosts   []Sender `json:"hosts"`
}

// Sender is a host, and those that its packets can get to.
type Sender struct {
	Name    string   `json:"name"`
	Reaches []string `json:"reaches"`
}

// Reach follows the packets of each host through each of the forms and readings of a network.
func Reach(ctx context.Context, t *topology.Topology, problems []typesys.Problem) (*Reachability, error) {
	ports := t.HostPorts().Ports
	reaches := map[[2]*topology.Host]bool{}
	for _, p := range problems {
		numbers, hostAt := make([]int, len(ports)), map[int]*topology.Host{}
		for i, port := range ports {
			numbers[i] = p.Program.Network.Port(port.Switch.Index, port.Number)
			hostAt[numbers[i]] = port.Switch.Peers[port.Number].Host
		}
		destinations, err := typesys.Destinations(ctx, p, numbers)
		if err != nil {
			return nil, err
		}
		for i, from := range numbers {
			for _, to := range destinations[i] {
				reaches[[2]*topology.Host{hostAt[from], hostAt[to]}] = true
			}
		}
	}
	r := &Reachability{Schema: report.Schema, Network: t.File, Hosts: []Sender{}}
	for _, from := range t.Hosts {
		sender := Sender{Name: from.Name, Reaches: []string{}}
		for _, to := range t.Hosts {
			if reaches[[2]*topology.Host{from, to}] {
				sender.Reaches = append(sender.Reaches, to.Name)
			}
		}
		r.Hosts = append(r.Hosts, sender)
	}
	return r, nil
}

// JSON writes r for other programs.
func (r *Reachability) JSON(w io.Writer) error { return writeJSON(w, r) }

// group is the hosts whose packets can get to the same hosts.
type group struct{ Senders, Reaches []string }

func (r *Reachability) groups() []group {
	var groups []group
	for _, sender := range r.Hosts {
		i := slices.IndexFunc(groups, func(g group) bool { return slices.Equal(g.Reaches, sender.Reaches) })
		if i < 0 {
			i, groups = len(groups), append(groups, group{Reaches: sender.Reaches})
		}
		groups[i].Senders = append(groups[i].Senders, sender.Name)
	}
	return groups
}

const meaning = "A host that is not listed is proved to get none of those packets. " +
	"To see one that gets through, check a policy with: reach NAME from HOST to HOST;"

// Text writes r for people, in lines of some width.
func (r *Reachability) Text(w io.Writer, width int) error {
	var text strings.Builder
	put := func(lead string, words []string, separator string) {
		for _, line := range report.Wrap(words, separator, width-len(lead)) {
			fmt.Fprintln(&text, lead+line)
			lead = strings.Repeat(" ", len(lead))
		}
	}
	for _, g := range r.groups() {
		put("packets of ", g.Senders, ", ")
		switch len(g.Reaches) {
		case 0:
			fmt.Fprintln(&text, "  get to no host")
		case len(r.Hosts):
			fmt.Fprintln(&text, "  can get to every host")
		default:
			put("  can get to ", g.Reaches, ", ")
		}
	}
	fmt.Fprintln(&text)
	put("", strings.Fields(meaning), " ")
	_, err := io.WriteString(w, report.CleanLines(text.String()))
	return err
}

var page = template.Must(template.New("page").Funcs(template.FuncMap{"join": strings.Join}).Parse(`<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>flows: {{.Network}} · p4ifc</title>
<style>body { font: 16px system-ui; margin: 2rem; color-scheme: light dark; } td, th { padding: .4rem 1rem; text-align: left; vertical-align: top; }</style>
<h1>{{.Network}}</h1>
<table>
<tr><th>Packets of</th><th>can get to</th></tr>
{{range .Groups}}<tr><td>{{join .Senders ", "}}</td><td>{{or (join .Reaches ", ") "no host"}}</td></tr>
{{end}}</table>
<p>{{.Meaning}}</p>
</html>
`))

// HTML writes r as a page.
func (r *Reachability) HTML(w io.Writer) error {
	return page.Execute(w, struct {
		Network, Meaning string
		Groups           []group
	}{r.Network, meaning, r.groups()})
}
