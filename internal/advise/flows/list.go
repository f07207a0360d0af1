package flows

import (
	"cmp"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir/claim"
)

// ways lists those in which a source shows, from the greatest down.
var ways = []Way{Unchanged, Computed, Branch}

// caveat is what every format says of the result.
const caveat = "Some of these flows may never happen; p4ifc check tells whether one is real. " +
	"A source that decides the presence of a packet (whether it is sent) can show in all of it."

// notes returns what a reader of m must know.
func (m *Matrix) notes() []string {
	if m.Narrowed {
		return []string{caveat}
	}
	return []string{caveat, "The type system was not asked about each source, for the program's size or for lack of time. " +
		"So assumptions, and the guards and sets of contracts, may not count."}
}

// shownIn returns the sinks in which a source shows in one way.
func (m *Matrix) shownIn(out Output, source int, way Way) []Place {
	var sinks []Place
	for sink, w := range out.Ways[source] {
		if w == way {
			sinks = append(sinks, m.Sinks[sink])
		}
	}
	return sinks
}

// row is some sources that show alike, if each one's own field is called "itself".
type row struct {
	Sources []string
	Shows   []showing // none if they show nowhere
	rank    rank
}

type showing struct {
	Way   Way
	Sinks []string
}

const itself = "itself"

// rows returns the flows of an output. Those that say least come last.
func (m *Matrix) rows(out Output) []row {
	var rows []row
	var members [][]Place
	numbers := map[string]int{}
	sinks := newAbbreviator(m.Sinks)
	for source, place := range m.Sources {
		var shows []showing
		key := ""
		for _, way := range ways {
			places := m.shownIn(out, source, way)
			var names []string
			if i := slices.Index(places, place); i >= 0 && way == Unchanged {
				places, names = slices.Delete(places, i, i+1), []string{itself}
			}
			if names = append(names, sinks.abbreviate(places)...); len(names) > 0 {
				shows, key = append(shows, showing{way, names}), key+way.String()+strings.Join(names, "\n")
			}
		}
		if _, ok := numbers[key]; !ok {
			numbers[key], rows, members = len(rows), append(rows, row{Shows: shows}), append(members, nil)
		}
		members[numbers[key]] = append(members[numbers[key]], place)
	}
	sources := newAbbreviator(m.Sources)
	for i := range rows {
		rows[i].Sources = sources.abbreviate(members[i])
		rows[i].rank = rankOf(rows[i], members[i])
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.rank, b.rank) })
	return rows
}

// rank orders the rows by how likely they are to be news.
type rank uint8

const (
	ofTheSwitch   rank = iota // its inputs or its state leave, which no sender knew
	movedBits                 // a field is copied to another place
	otherFlows                // a field is an operand, or decides something
	passesThrough             // a field shows only in itself
	showsNowhere
)

func rankOf(r row, sources []Place) rank {
	isOfTheSwitch := func(p Place) bool { return p.Group == metadata || p.Name == p.Group && p.Name != claim.SinkPayload }
	switch {
	case len(r.Shows) == 0:
		return showsNowhere
	case slices.ContainsFunc(sources, isOfTheSwitch):
		return ofTheSwitch
	case r.Shows[0].Way == Unchanged && !slices.Equal(r.Shows[0].Sinks, []string{itself}):
		return movedBits
	case len(r.Shows) > 1 || r.Shows[0].Way != Unchanged:
		return otherFlows
	}
	return passesThrough
}

// abbreviator has the number of places in each group.
type abbreviator map[string]int

func newAbbreviator(all []Place) abbreviator {
	sizes := abbreviator{}
	for _, place := range all {
		sizes[place.Group]++
	}
	return sizes
}

// abbreviate names some places, and by its own name a group of several that is there whole.
func (sizes abbreviator) abbreviate(places []Place) []string {
	present := newAbbreviator(places)
	var names []string
	for _, place := range places {
		switch n := present[place.Group]; {
		case n == 0: // named already
		case n == sizes[place.Group] && n > 1:
			names, present[place.Group] = append(names, place.Group), 0
		default:
			names = append(names, place.Name)
		}
	}
	return names
}
