package witness

import (
	"bytes"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// lookahead knows which bits that the parse on arrival peeks at can go on to be a secret
// field or a secret payload. All others are the same in both runs, and so are most parses.
type lookahead struct {
	fields  map[*ir.Slot]bool // those with secret bits
	regions []*policy.Region
	window  int                  // the number of bytes that the furthest peek spans
	at      map[ir.Stmt][]byte   // the mask of the window before each peek
	after   map[*ir.Block][]byte // the same after each block
	end     []byte               // and after the parse
}

func (j *job) newLookahead() *lookahead {
	l := &lookahead{fields: map[*ir.Slot]bool{}, at: map[ir.Stmt][]byte{}, after: map[*ir.Block][]byte{}}
	var payload byte
	for _, in := range j.Policy.Inputs {
		for i := range in.Regions {
			switch r := &in.Regions[i]; {
			case !j.secret(r.Label):
			case r.Kind == policy.Field:
				l.fields[r.Slot], l.regions = true, append(l.regions, r)
			case r.Kind == policy.Payload:
				payload = 0xff
			}
		}
	}
	ir.Walk(j.Program.Stages[0].Body, func(s ir.Stmt) {
		if p := peekOf(s); p != nil {
			l.window = max(l.window, (p.Offset+p.Bits+7)/8)
		}
	})
	if l.window > 0 {
		l.end = bytes.Repeat([]byte{payload}, l.window)
		l.before(j.Program.Stages[0].Body, l.end)
	}
	return l
}

func peekOf(s ir.Stmt) *ir.Peek {
	if a, ok := s.(*ir.Assign); ok {
		p, _ := a.Src.(*ir.Peek)
		return p
	}
	return nil
}

// mask returns the bits that may turn out secret, of the byte that s peeks at, i bytes ahead.
func (l *lookahead) mask(s ir.Stmt, i int) byte {
	if window, known := l.at[s]; known {
		return window[i]
	}
	return 0xff
}

// before takes the mask of the window after body to the one before it.
func (l *lookahead) before(body []ir.Stmt, mask []byte) []byte {
	for _, s := range slices.Backward(body) {
		switch s := s.(type) {
		case *ir.Assign:
			if peekOf(s) != nil {
				l.at[s] = mask
			}
		case *ir.If:
			mask = union(l.before(s.Then, mask), l.before(s.Else, mask))
		case *ir.Block:
			l.after[s] = mask
			mask = l.before(s.Body, mask)
		case *ir.Break:
			mask = l.after[s.Block]
		case *ir.Apply:
			end := mask
			for _, arm := range s.Arms {
				mask = union(mask, l.before(arm, end))
			}
		case *ir.Call:
			mask = union(mask, l.before(s.Model, mask))
		case *ir.Abort:
			mask = l.end
		case *ir.Loop:
			mask = l.loop(s)
		case *ir.Advance:
			mask = smeared(mask)
		case *ir.Extract:
			mask = l.extract(s, mask)
		}
	}
	return mask
}

func (l *lookahead) loop(s *ir.Loop) []byte {
	for mask := make([]byte, l.window); ; {
		wider := union(mask, l.before([]ir.Stmt{s.Lap}, mask))
		if bytes.Equal(wider, mask) {
			return mask
		}
		mask = wider
	}
}

func (l *lookahead) extract(s *ir.Extract, after []byte) []byte {
	header := ir.Zero(0)
	for _, f := range s.As.Fields {
		mask := ir.Zero(f.Slot.Bits)
		for _, r := range l.regions {
			if r.Slot == f.Slot {
				mask = ir.Or.Apply(mask, fieldMask(r))
			}
		}
		header = ir.Concat.Apply(header, mask)
	}
	switch {
	case s.VarBits == nil:
		return slices.Concat(header.Bytes(), after)[:l.window]
	case header.IsZero():
		return smeared(after)
	}
	return bytes.Repeat([]byte{0xff}, l.window)
}

// smeared returns the bits that mask can cover once it has moved back by any number of bytes.
func smeared(mask []byte) []byte {
	mask = slices.Clone(mask)
	for i := 1; i < len(mask); i++ {
		mask[i] |= mask[i-1]
	}
	return mask
}

func union(a, b []byte) []byte {
	mask := slices.Clone(a)
	for i := range mask {
		mask[i] |= b[i]
	}
	return mask
}
