package policy

import (
	"errors"
	"fmt"
)

// Label is an element of a Lattice, numbered from 0 in the order of declaration.
type Label int

// Lattice is a finite lattice of security labels.
type Lattice struct {
	names       []string
	leq         [][]bool
	join        [][]Label
	bottom, top Label
}

// The labels of TwoPoint.
const (
	Low Label = iota
	High
)

// TwoPoint returns the lattice low < high.
func TwoPoint() *Lattice {
	return &Lattice{
		names: []string{"low", "high"},
		leq:   [][]bool{{true, true}, {false, true}},
		join:  [][]Label{{Low, High}, {High, High}},
		top:   High,
	}
}

// Below says that one label is strictly below another.
type Below struct{ Lower, Upper Label }

// NewLattice returns the lattice that order generates, or says why it is none.
func NewLattice(names []string, order []Below) (*Lattice, error) {
	if len(names) == 0 {
		return nil, errors.New("no label is declared")
	}
	l := &Lattice{names: names, leq: closure(len(names), order)}
	for _, b := range order {
		if l.leq[b.Upper][b.Lower] {
			return nil, fmt.Errorf("%s < %s is part of a cycle", names[b.Lower], names[b.Upper])
		}
	}
	for _, a := range l.Labels() {
		l.join = append(l.join, make([]Label, len(names)))
		for _, b := range l.Labels() {
			if b < a {
				l.join[a][b] = l.join[b][a]
				continue
			}
			bound, ok := l.least(func(c Label) bool { return l.leq[a][c] && l.leq[b][c] })
			if !ok {
				return nil, fmt.Errorf("%s and %s have no least upper bound", names[a], names[b])
			}
			l.join[a][b] = bound
		}
	}
	// With all joins, a lowest element is all that a finite order lacks to be a lattice.
	var ok bool
	if l.bottom, ok = l.least(func(Label) bool { return true }); !ok {
		return nil, errors.New("no label is below all others")
	}
	for _, a := range l.Labels() {
		l.top = l.join[l.top][a]
	}
	return l, nil
}

// closure returns the reflexive and transitive closure of order.
func closure(n int, order []Below) [][]bool {
	leq := make([][]bool, n)
	for i := range leq {
		leq[i] = make([]bool, n)
		leq[i][i] = true
	}
	for _, b := range order {
		leq[b.Lower][b.Upper] = true
	}
	for via := range n {
		for a := range n {
			for b := 0; leq[a][via] && b < n; b++ {
				leq[a][b] = leq[a][b] || leq[via][b]
			}
		}
	}
	return leq
}

// least returns the least of the labels that are in the set, if there is one.
func (l *Lattice) least(in func(Label) bool) (Label, bool) {
	best, found := Label(0), false
	for a := range Label(len(l.names)) {
		if in(a) && (!found || l.leq[a][best]) {
			best, found = a, true
		}
	}
	for a := Label(0); found && int(a) < len(l.names); a++ {
		if !l.leq[best][a] && in(a) {
			return best, false
		}
	}
	return best, found
}

// Labels returns every label.
func (l *Lattice) Labels() []Label {
	labels := make([]Label, len(l.names))
	for i := range labels {
		labels[i] = Label(i)
	}
	return labels
}

// Name returns the name of a.
func (l *Lattice) Name(a Label) string { return l.names[a] }

// Leq reports whether a is at or below b: whether an observer at b may see a.
func (l *Lattice) Leq(a, b Label) bool { return l.leq[a][b] }

// Join returns the least upper bound of a and b.
func (l *Lattice) Join(a, b Label) Label { return l.join[a][b] }

// Bottom returns the lowest label.
func (l *Lattice) Bottom() Label { return l.bottom }

// Top returns the highest label.
func (l *Lattice) Top() Label { return l.top }
