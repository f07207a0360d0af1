package build

import "github.com/p4ifc/p4ifc/ir"

// Locked emits the code of an action. BMv2 locks the registers that an action uses for as long as
// it runs, so the code becomes an atomic block if it has several accesses to them.
func (b *Builder) Locked(lower func()) {
	body, accesses := b.Capture(lower), 0
	ir.Walk(body, func(s ir.Stmt) {
		//ir:partial BMv2 locks only registers
		switch s.(type) {
		case *ir.Load, *ir.Store:
			accesses++
		}
	})
	if accesses < 2 {
		b.Append(body...)
		return
	}
	b.Append(&ir.Block{Name: "locked", Body: body, Atomic: true})
}
