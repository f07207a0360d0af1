// Package secret names what a policy can make secret. The type system, the solver, the judge
// and the reports tell secrets apart by these names, so they are built here alone.
package secret

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Name is a secret as a report spells it.
type Name string

// Region names a part of the arriving packet: "hdr.ipv4.ecn", "payload".
func Region(r *policy.Region) Name { return Name(r.Name) }

// Register names the initial contents of r: "register r".
func Register(r *ir.Register) Name { return Name(policy.RegisterName(r)) }

// Argument names an argument that a table gives an action: "table.action(param)".
func Argument(t *ir.Table, action *ir.Action, param int) Name {
	return Name(t.Name + "." + action.Name + "(" + action.Params[param].Name + ")")
}

// Result names what an extern writes to a parameter: "extern(param)".
func Result(call *ir.Call, arg ir.Arg) Name { return Name(call.Extern.Name + "(" + arg.Name + ")") }
