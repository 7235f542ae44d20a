// Package protoguard keeps vitess's imports out of a program's protobuf registry.
//
// Vitess registers files under bare names such as query.proto, and a program that
// has a file of that name then panics as it starts. So they go into registries of
// their own, which stand in for the global ones while those packages start.
//
// Go always starts the first package, by import path, whose own imports have
// started. This package imports one of vitess's that sorts just before the
// generated ones. So it starts after every package of the program that could
// precede them, and before them. Package restore starts as soon as they have.
package protoguard

import (
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	_ "google.golang.org/protobuf/runtime/protoimpl" // Generated packages wait for this, so we must too.
	_ "vitess.io/vitess/go/mysql/fastparse"          // It sorts just before go/vt/proto.
)

var programFiles, programTypes = protoregistry.GlobalFiles, protoregistry.GlobalTypes

func init() {
	protoregistry.GlobalFiles, protoregistry.GlobalTypes = new(protoregistry.Files), new(protoregistry.Types)
}

// Restore puts the program's registries back. It leaves out a file and those that
// it imports. Any other that was registered in between is the program's, and moves.
func Restore(root protoreflect.FileDescriptor) {
	files, types := protoregistry.GlobalFiles, protoregistry.GlobalTypes
	protoregistry.GlobalFiles, protoregistry.GlobalTypes = programFiles, programTypes
	hidden := map[string]bool{}
	addWithImports(hidden, root)

	move := func(d protoreflect.Descriptor, register func() error) bool {
		if !hidden[d.ParentFile().Path()] {
			_ = register() // A global registry deals with a conflict itself.
		}
		return true
	}
	files.RangeFiles(func(file protoreflect.FileDescriptor) bool {
		return move(file, func() error { return programFiles.RegisterFile(file) })
	})
	types.RangeEnums(func(enum protoreflect.EnumType) bool {
		return move(enum.Descriptor(), func() error { return programTypes.RegisterEnum(enum) })
	})
	types.RangeMessages(func(message protoreflect.MessageType) bool {
		return move(message.Descriptor(), func() error { return programTypes.RegisterMessage(message) })
	})
	types.RangeExtensions(func(extension protoreflect.ExtensionType) bool {
		return move(extension.TypeDescriptor(), func() error { return programTypes.RegisterExtension(extension) })
	})
}

func addWithImports(paths map[string]bool, file protoreflect.FileDescriptor) {
	paths[file.Path()] = true
	for i := range file.Imports().Len() {
		addWithImports(paths, file.Imports().Get(i))
	}
}
