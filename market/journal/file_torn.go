package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// cutOff ends a recovery. It moves the journal's torn end, if it has one, to a file whose name it
// returns. It then syncs the journal and its directory: what a killed process wrote or renamed may be in
// memory only, and from now on it counts as stored.
func (f *file) cutOff(torn []byte) (kept string, err error) {
	if err := f.data.check(); err != nil {
		return "", err
	}
	if len(torn) > 0 {
		sound := f.data.size - int64(len(torn))
		kept, err = f.keep(torn, fmt.Sprintf("%s.torn-%d", f.data.path, sound))
		if err != nil {
			return "", fmt.Errorf("journal: keeping its torn end: %w", err)
		}
		if err := f.data.truncate(sound); err != nil {
			return "", err
		}
	}
	return kept, errors.Join(f.data.Sync(), syncDirectory(f.data.path))
}

// keep stores data for good in a new file. That is called name, with a number if the name is taken.
func (f *file) keep(data []byte, name string) (string, error) {
	const onlyNew = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	kept, err := os.OpenFile(name, onlyNew, 0o600)
	for n := 2; errors.Is(err, fs.ErrExist); n++ {
		kept, err = os.OpenFile(fmt.Sprintf("%s.%d", name, n), onlyNew, 0o600)
	}
	if err != nil {
		return "", err
	}
	f.sharePermissions(kept)
	_, err = disk.writeAt(kept, data, 0)
	err = errors.Join(err, disk.sync(kept), kept.Close(), syncDirectory(name))
	if err != nil {
		return "", errors.Join(err, os.Remove(kept.Name()))
	}
	return kept.Name(), nil
}
