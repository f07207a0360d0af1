package p4ifc_test

import (
	"os"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func TestMain(m *testing.M) { os.Exit(fixture.RunWithoutCompiler(m)) }
