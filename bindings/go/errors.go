package tdag

// #include <tdag.h>
import "C"

import (
	"errors"
	"syscall"
)

// A Status is a kind of failure. Test for one with errors.Is.
type Status int32

// The statuses of tdag.h, which says what each one's position means.
const (
	ErrInternal           Status = C.TDAG_ERR_INTERNAL
	ErrNullPointer        Status = C.TDAG_ERR_NULL_POINTER
	ErrInvalidArgument    Status = C.TDAG_ERR_INVALID_ARGUMENT
	ErrUnknownFlag        Status = C.TDAG_ERR_UNKNOWN_FLAG
	ErrUnknownOption      Status = C.TDAG_ERR_UNKNOWN_OPTION
	ErrNodeOutOfRange     Status = C.TDAG_ERR_NODE_OUT_OF_RANGE
	ErrCapacity           Status = C.TDAG_ERR_CAPACITY
	ErrOutOfMemory        Status = C.TDAG_ERR_OUT_OF_MEMORY
	ErrTooLarge           Status = C.TDAG_ERR_TOO_LARGE
	ErrIO                 Status = C.TDAG_ERR_IO
	ErrEmptyTree          Status = C.TDAG_ERR_EMPTY_TREE
	ErrNoRoot             Status = C.TDAG_ERR_NO_ROOT
	ErrMultipleRoots      Status = C.TDAG_ERR_MULTIPLE_ROOTS
	ErrCycle              Status = C.TDAG_ERR_CYCLE
	ErrParentOutOfRange   Status = C.TDAG_ERR_PARENT_OUT_OF_RANGE
	ErrUnbalancedClose    Status = C.TDAG_ERR_UNBALANCED_CLOSE
	ErrUnfinished         Status = C.TDAG_ERR_UNFINISHED
	ErrFinished           Status = C.TDAG_ERR_FINISHED
	ErrDuplicateName      Status = C.TDAG_ERR_DUPLICATE_NAME
	ErrNoSuchName         Status = C.TDAG_ERR_NO_SUCH_NAME
	ErrNoValue            Status = C.TDAG_ERR_NO_VALUE
	ErrBadMagic           Status = C.TDAG_ERR_BAD_MAGIC
	ErrUnsupportedVersion Status = C.TDAG_ERR_UNSUPPORTED_VERSION
	ErrTruncated          Status = C.TDAG_ERR_TRUNCATED
	ErrChecksum           Status = C.TDAG_ERR_CHECKSUM
	ErrCorrupt            Status = C.TDAG_ERR_CORRUPT
	ErrSyntax             Status = C.TDAG_ERR_SYNTAX
	ErrDocumentLimit      Status = C.TDAG_ERR_DOCUMENT_LIMIT
	ErrUnwritable         Status = C.TDAG_ERR_UNWRITABLE
	ErrPatternSyntax      Status = C.TDAG_ERR_PATTERN_SYNTAX
	ErrPatternTooComplex  Status = C.TDAG_ERR_PATTERN_TOO_COMPLEX
	ErrQuerySyntax        Status = C.TDAG_ERR_QUERY_SYNTAX
	ErrQueryLimit         Status = C.TDAG_ERR_QUERY_LIMIT
	ErrWorkLimit          Status = C.TDAG_ERR_WORK_LIMIT
	ErrNeedsValues        Status = C.TDAG_ERR_NEEDS_VALUES
	ErrWrongType          Status = C.TDAG_ERR_WRONG_TYPE
)

// ErrClosed is returned after Close, of the value itself or of the tree that it came from.
var ErrClosed = errors.New("tdag: use after Close")

// NoPosition is the position of an Error that has no one place.
const NoPosition = ^uint64(0)

func (status Status) Error() string { return "tdag: " + status.message() }

func (status Status) message() string {
	return C.GoString(C.tdag_status_message(C.tdag_status(status)))
}

// An Error is a failure with its cause and place. Get one with errors.As.
type Error struct {
	Status   Status
	Position uint64        // An index, event, byte or line, or NoPosition.
	Errno    syscall.Errno // The system's error behind the failure, or 0.
	Message  string
}

func (e *Error) Error() string { return "tdag: " + e.Message }

// Unwrap returns the Status.
func (e *Error) Unwrap() error { return e.Status }

// Is lets errors.Is also find the system's error, such as fs.ErrNotExist.
func (e *Error) Is(target error) bool { return e.Errno != 0 && errors.Is(e.Errno, target) }

func check(status C.tdag_status) error {
	if status == C.TDAG_OK {
		return nil
	}
	return &Error{Status: Status(status), Position: NoPosition, Message: Status(status).message()}
}

// report runs a C call that fills a tdag_error.
func report(call func(*C.tdag_error) C.tdag_status) error {
	var e C.tdag_error
	if call(&e) == C.TDAG_OK {
		return nil
	}
	return &Error{Status(e.status), uint64(e.position), syscall.Errno(e.os_error), C.GoString(&e.message[0])}
}

func invalid(cause string) error {
	return &Error{Status: ErrInvalidArgument, Position: NoPosition, Message: "invalid argument: " + cause}
}
