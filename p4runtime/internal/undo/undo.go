// Package undo records changes, so that they can be taken back.
package undo

// Log is a list of changes. A nil Log records nothing.
type Log struct{ steps []func() }

// Add records how to take back a change.
func (l *Log) Add(step func()) {
	if l != nil {
		l.steps = append(l.steps, step)
	}
}

// Mark returns a point to which Rewind can go back. That of an empty log is 0.
func (l *Log) Mark() int { return len(l.steps) }

// Rewind takes back the changes after a mark, the last one first.
func (l *Log) Rewind(mark int) {
	for i := len(l.steps) - 1; i >= mark; i-- {
		l.steps[i]()
	}
	clear(l.steps[mark:])
	l.steps = l.steps[:mark]
}

// Forget makes all changes final.
func (l *Log) Forget() {
	clear(l.steps)
	l.steps = l.steps[:0]
}

// Set is *place = value.
func Set[T any](l *Log, place *T, value T) {
	if l != nil {
		old := *place
		l.Add(func() { *place = old })
	}
	*place = value
}

// Put is m[key] = value.
func Put[K comparable, V any](l *Log, m map[K]V, key K, value V) {
	save(l, m, key)
	m[key] = value
}

// Delete is delete(m, key).
func Delete[K comparable, V any](l *Log, m map[K]V, key K) {
	save(l, m, key)
	delete(m, key)
}

func save[K comparable, V any](l *Log, m map[K]V, key K) {
	if l == nil {
		return
	}
	if old, present := m[key]; present {
		l.Add(func() { m[key] = old })
	} else {
		l.Add(func() { delete(m, key) })
	}
}
