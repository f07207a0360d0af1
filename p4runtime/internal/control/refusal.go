package control

import (
	"errors"
	"fmt"

	"github.com/p4ifc/p4ifc/ir/source"
)

// Refusal is an error with which the real switch, or its CLI or server, answers too, and
// after which it carries on.
type Refusal struct {
	Reason string
	// Redundant says that the switch already is as the operation would have made it.
	Redundant bool
}

func (r *Refusal) Error() string { return r.Reason }

// Refusef returns a Refusal.
func Refusef(format string, args ...any) error { return &Refusal{Reason: fmt.Sprintf(format, args...)} }

// IsRefusal reports whether err is, or wraps, a Refusal.
func IsRefusal(err error) bool {
	_, ok := errors.AsType[*Refusal](err)
	return ok
}

// IsRedundant reports whether err refuses what would have changed nothing.
func IsRedundant(err error) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && refusal.Redundant
}

// At gives err a position, unless it is nil or has one.
func At(pos source.Pos, err error) error {
	if _, positioned := errors.AsType[*source.Error](err); err == nil || positioned {
		return err
	}
	return source.Errorf(pos, "%v", err)
}
