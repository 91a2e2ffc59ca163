package main

import (
	"errors"
	"fmt"
	"log"

	"tdag"
)

func main() {
	tree, err := tdag.FromParents([]uint64{tdag.NoNode, 0, 1, 1, 0}, nil, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer tree.Close()

	depths := make([]uint64, 3)
	if err := tree.DepthBatch([]tdag.Node{0, 2, 4}, depths); err != nil {
		log.Fatal(err)
	}
	_, err = tree.Parent(5)
	fmt.Println(depths, errors.Is(err, tdag.ErrNodeOutOfRange))
}
