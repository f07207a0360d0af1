package server

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// backupReplicas is the number of that field of a Replica, since P4Runtime 1.5.
const backupReplicas = 4

// checkKnown refuses a message with a field, at any depth, of a newer P4Runtime. Such a
// field may send packets somewhere, so it cannot be passed over.
func checkKnown(m protoreflect.Message) error {
	if unknown := m.GetUnknown(); len(unknown) > 0 {
		number, _, _ := protowire.ConsumeTag(unknown)
		name := m.Descriptor().Name()
		if name == "Replica" && number == backupReplicas {
			return errors.New("a replica has backup_replicas, which p4ifc does not follow")
		}
		return fmt.Errorf("a %s has field %d of a newer P4Runtime, which p4ifc does not follow", name, number)
	}
	var err error
	m.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		switch {
		case field.Message() == nil, field.IsMap():
		case field.IsList():
			for i := 0; i < value.List().Len() && err == nil; i++ {
				err = checkKnown(value.List().Get(i).Message())
			}
		default:
			err = checkKnown(value.Message())
		}
		return err == nil
	})
	return err
}
