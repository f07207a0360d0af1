package ir

// Threads is a pool of threads that runs the passes of one or more stages. A copy goes to
// thread number OutPort % Count, by the port that it has once its Setup has run. A thread
// finishes one pass before it starts the next. All other passes may overlap.
type Threads struct{ Count int }

// MeetingPoints are the statements of a stage at which a pass can affect, or be affected by,
// a pass on another thread: an access to a register, a meter or an extern instance, a Fork,
// a Send and an Abort. What a pass does between two of them is private to it, so every
// behaviour of the threads is some order of these statements.
//
// Point 0 is the start of the pass, and the last point its end, where it gives its header storage
// back. The others are numbered in the order of the text, which is that of execution. All
// in one Loop share a number. So do all in one atomic Block, which keeps a schedule from parting them.
type MeetingPoints struct {
	numbers map[Stmt]int
	end     int
}

// MeetingPoints numbers the meeting points of s.
func (s *Stage) MeetingPoints() MeetingPoints {
	m := MeetingPoints{numbers: map[Stmt]int{}, end: 1}
	Walk(s.Body, func(stmt Stmt) {
		if _, numbered := m.numbers[stmt]; numbered {
			return
		}
		isOnePoint := isIndivisible(stmt)
		if !isOnePoint && !isMeetingPoint(stmt) {
			return
		}
		m.numbers[stmt] = m.end
		if isOnePoint {
			Walk([]Stmt{stmt}, func(inner Stmt) {
				if isMeetingPoint(inner) || isIndivisible(inner) {
					m.numbers[inner] = m.end
				}
			})
		}
		m.end++
	})
	return m
}

// Of returns the number of s, and whether it is a meeting point.
func (m MeetingPoints) Of(s Stmt) (int, bool) {
	number, found := m.numbers[s]
	return number, found && isMeetingPoint(s)
}

// End returns the number of the last point, the end of the pass.
func (m MeetingPoints) End() int { return m.end }

// isIndivisible reports whether all the meeting points in s share a number.
func isIndivisible(s Stmt) bool {
	_, isLoop := s.(*Loop)
	block, isBlock := s.(*Block)
	return isLoop || isBlock && block.Atomic
}

func isMeetingPoint(s Stmt) bool {
	switch s := s.(type) {
	case *Load, *Store, *Measure, *Fork, *Send, *Abort:
		return true
	case *Call:
		return s.Extern.Instance != ""
	case *Assign, *If, *Block, *Break, *Loop, *Apply, *Extract, *Advance, *Rewind, *Repack, *Leftover, *Supply, *Choose:
		// These touch only the packet, its own storage, and entries, which are fixed.
	}
	return false
}
