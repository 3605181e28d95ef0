package history

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// readBlobs calls each for every blob. It runs one git process for the repository and one for each submodule.
// The blobs of one process come in the order asked.
func (r *Repo) readBlobs(ctx context.Context, ids []string, each func(id string, data []byte)) error {
	wanted := map[string][]string{} // by the directory to ask in
	for _, id := range ids {
		dir := cmp.Or(r.submoduleOf[id], r.dir)
		wanted[dir] = append(wanted[dir], id)
	}
	r.prefetch(ctx, wanted[r.dir])
	for dir, ids := range wanted {
		owner := &Repo{dir: dir}
		if err := owner.streamBlobs(ctx, ids, each); err != nil {
			return err
		}
	}
	return nil
}

// isFiltered recognises what git-crypt and LFS store, even when the attribute that named them is gone.
func isFiltered(data []byte) bool {
	return bytes.HasPrefix(data, []byte("\x00GITCRYPT")) || bytes.HasPrefix(data, []byte("version https://git-lfs."))
}

func (r *Repo) streamBlobs(ctx context.Context, wanted []string, each func(id string, data []byte)) error {
	cmd, stderr := r.command(ctx, strings.Join(wanted, "\n")+"\n", "cat-file", "--batch", "--buffer")
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return commandFailure(ctx, "cat-file", stderr, err)
	}
	stream := bufio.NewReaderSize(stdout, 1<<16)
	for _, id := range wanted {
		var data []byte
		data, err = readBlob(stream, id)
		if err != nil {
			_ = cmd.Process.Kill() // it may be blocked on the pipe
			break
		}
		each(id, data)
	}
	return commandFailure(ctx, "cat-file", stderr, cmp.Or(err, cmd.Wait()))
}

// readBlob reads "ID blob SIZE", the bytes and a line end.
// It returns nothing for a blob over the size limit, which no run could have loaded.
func readBlob(stream *bufio.Reader, id string) ([]byte, error) {
	header, err := stream.ReadString('\n')
	if err != nil {
		return nil, err
	}
	size, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(header, id+" blob ")))
	if err != nil || size < 0 {
		return nil, errors.New(strings.TrimSpace(header))
	}
	if size > yamlfile.MaxMiB<<20 {
		_, err = stream.Discard(size + 1)
		return nil, err
	}
	data := make([]byte, size+1)
	_, err = io.ReadFull(stream, data)
	return data[:size], err
}
