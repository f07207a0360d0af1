package report

import (
	"fmt"
	"slices"
	"strings"
)

// A network is drawn in rows: the hosts at the bottom, and each switch as far up as it is from
// the nearest host. That shows a fat tree as its layers. In a large network only the nodes that
// a run passes have a name, and only the hosts among those are drawn.

// Network is the nodes and links of a network, by name.
type Network struct {
	Switches, Hosts []string
	Links           [][2]string
}

// picture is a network as SVG.
type picture struct {
	Width, Height int
	Links         string // the path of all links
	Nodes         []pictureNode
	Runs          []pictureRun
	IsLarge       bool
}

type pictureNode struct {
	Name                            string
	X, Y                            int
	IsHost, IsNamed, Passed, Blamed bool
	LabelY                          int
}

// pictureRun is the links that one run uses, each as a path in the direction of the packet.
type pictureRun struct {
	Number int
	Paths  []string
}

const (
	pictureWidth = 960
	rowHeight    = 104
	// mostInRow is the number of nodes in a row up to which each has room for its name.
	mostInRow = 20
)

// draw returns the picture of n with the runs of a finding, which may be nil.
func (n *Network) draw(f *Finding) *picture {
	used, passed := usedLinks(f)
	rows := n.rows(passed)
	p := &picture{Width: pictureWidth, Height: len(rows)*rowHeight + rowHeight/4}
	p.IsLarge = slices.ContainsFunc(rows, func(row []string) bool { return len(row) > mostInRow })
	at := map[string]pictureNode{}
	for level, row := range rows {
		named := 0
		for i, name := range row {
			node := pictureNode{Name: name, X: (2*i + 1) * pictureWidth / (2 * len(row)), Y: p.Height - (2*level+1)*rowHeight/2}
			node.IsHost, node.Passed, node.IsNamed = level == 0, passed[name], passed[name] || !p.IsLarge
			node.Blamed = f != nil && f.Blamed() != nil && f.Blamed().Switch == name
			if node.LabelY = node.Y + 4; p.IsLarge && node.IsNamed {
				// Names go above and below in turn, as the nodes may be close.
				node.LabelY = node.Y + [2]int{-12, 21}[named%2]
				named++
			}
			at[name], p.Nodes = node, append(p.Nodes, node)
		}
	}
	var links strings.Builder
	for _, link := range n.Links {
		links.WriteString(curve(at, link, 0))
	}
	p.Links = links.String()
	for r, links := range used {
		shift := 3 * (2*r + 1 - len(used)) // the runs go side by side
		p.Runs = append(p.Runs, pictureRun{r + 1, each(links, func(link [2]string) string { return curve(at, link, shift) })})
	}
	return p
}

// usedLinks returns the links that each run uses, from sender to receiver, and the nodes that any does.
func usedLinks(f *Finding) (used [][][2]string, passed map[string]bool) {
	passed = map[string]bool{}
	if f == nil || f.Witness == nil {
		return nil, passed
	}
	for _, run := range f.Witness.Runs {
		var links [][2]string
		add := func(from, to string) {
			if link := [2]string{from, to}; from != "" && to != "" && !slices.Contains(links, link) {
				links, passed[from], passed[to] = append(links, link), true, true
			}
		}
		for _, hop := range run.Hops {
			passed[hop.Switch] = true
			add(hop.From, hop.Switch)
			for _, exit := range hop.Exits {
				add(hop.Switch, exit.To)
			}
		}
		used = append(used, links)
	}
	return used, passed
}

// rows returns the hosts, and then the switches by their distance from a host.
func (n *Network) rows(passed map[string]bool) [][]string {
	neighbours, level := map[string][]string{}, map[string]int{}
	for _, link := range n.Links {
		neighbours[link[0]], neighbours[link[1]] = append(neighbours[link[0]], link[1]), append(neighbours[link[1]], link[0])
	}
	for _, host := range n.Hosts {
		level[host] = 0
	}
	for queue := slices.Clone(n.Hosts); len(queue) > 0; queue = queue[1:] {
		for _, next := range neighbours[queue[0]] {
			if _, seen := level[next]; !seen {
				level[next], queue = level[queue[0]]+1, append(queue, next)
			}
		}
	}
	rows := [][]string{nil, nil}
	for _, name := range n.Switches {
		row := max(1, level[name])
		for len(rows) <= row {
			rows = append(rows, nil)
		}
		rows[row] = append(rows[row], name)
	}
	// Hosts stand in the order of their switches, so that their links do not cross.
	for _, name := range rows[1] {
		for _, host := range neighbours[name] {
			if level[host] == 0 && (len(n.Hosts) <= mostInRow || passed[host]) && !slices.Contains(rows[0], host) && slices.Contains(n.Hosts, host) {
				rows[0] = append(rows[0], host)
			}
		}
	}
	return rows
}

// curve returns the SVG path of a link, moved aside by some pixels, or "" if an end is not drawn.
// A link within a row is an arc above it. The path has a vertex in its middle, for an arrowhead.
func curve(at map[string]pictureNode, link [2]string, shift int) string {
	a, hasA := at[link[0]]
	b, hasB := at[link[1]]
	if !hasA || !hasB {
		return ""
	}
	if a.Y != b.Y {
		return fmt.Sprintf("M%d %dL%d %dL%d %d", a.X+shift, a.Y, (a.X+b.X)/2+shift, (a.Y+b.Y)/2, b.X+shift, b.Y)
	}
	top := a.Y - min(rowHeight*3/5, 14+max(a.X-b.X, b.X-a.X)/12) + shift
	return fmt.Sprintf("M%d %dQ%d %d %d %dQ%d %d %d %d", a.X, a.Y, (3*a.X+b.X)/4, top, (a.X+b.X)/2, top, (a.X+3*b.X)/4, top, b.X, b.Y)
}
