package guard

import (
	"cmp"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/protoadapt"
)

// results puts the answer to a Write together from those to its batches. As P4Runtime prescribes,
// a Write in which some updates fail is UNKNOWN, and its details have an error for each update.
type results struct {
	errors     []*p4v1.Error // of the first updates; nil for a success
	message    string        // of the whole answer
	hasFailure bool
	hasReached bool // the switch has answered for some update
}

// deny adds the result of an update that is not passed on.
func (r *results) deny(reason string) {
	r.errors = append(r.errors, &p4v1.Error{CanonicalCode: int32(codes.PermissionDenied), Message: signature + reason})
	r.message, r.hasFailure = cmp.Or(r.message, signature+reason), true
}

// record adds the switch's answer to a batch of n updates, and returns for each whether it has
// failed. An answer that does not say so is returned as the error.
func (r *results) record(n int, reply error) (failed []bool, err error) {
	failed, each := make([]bool, n), make([]*p4v1.Error, n)
	if reply != nil {
		s := status.Convert(reply)
		details := s.Details()
		if s.Code() != codes.Unknown || len(details) != n || n == 0 {
			return nil, reply
		}
		for i, detail := range details {
			var isError bool
			if each[i], isError = detail.(*p4v1.Error); !isError {
				return nil, reply
			}
			failed[i] = each[i].GetCanonicalCode() != int32(codes.OK)
		}
		if !slices.Contains(failed, true) {
			return nil, reply
		}
		r.message, r.hasFailure = cmp.Or(r.message, s.Message()), true
	}
	r.errors, r.hasReached = append(r.errors, each...), r.hasReached || n > 0
	return failed, nil
}

// changesNothing reports whether an error of a whole request says that none of it was carried out.
func changesNothing(err error) bool {
	switch status.Code(err) {
	case codes.PermissionDenied, codes.Unauthenticated, codes.FailedPrecondition, codes.NotFound, codes.Unimplemented, codes.InvalidArgument:
		return true
	}
	return false
}

// status returns the answer to a request of some updates. rest, if not nil, is the error for those that
// have no result. It is the answer itself if nothing has been done, or if what has is not known.
func (r *results) status(updates int, rest error) error {
	switch {
	case rest != nil && (!r.hasReached || !changesNothing(rest)):
		return rest
	case rest == nil && !r.hasFailure:
		return nil
	}
	success := &p4v1.Error{}
	unsent := &p4v1.Error{CanonicalCode: int32(status.Code(rest)), Message: status.Convert(rest).Message()}
	details := slices.Repeat([]protoadapt.MessageV1{unsent}, updates)
	for i, e := range r.errors {
		details[i] = cmp.Or(e, success)
	}
	s, err := status.New(codes.Unknown, r.message).WithDetails(details...)
	if err != nil {
		return err
	}
	return s.Err()
}
