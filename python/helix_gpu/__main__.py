"""The `helix` command, and `python -m helix_gpu`: both run the program that is bundled with the package."""
import os
import signal
import subprocess
import sys

from . import _runtime


def main() -> None:
    """Becomes the bundled program, so that signals, the exit status and the path that `helix submit` records are its own."""
    program = _runtime.folder() / ("helix.exe" if sys.platform == "win32" else "helix")
    words = [str(program), *sys.argv[1:]]
    try:
        if sys.platform == "win32":
            # Windows has no exec. Ctrl-C reaches the child too, which decides when to stop.
            signal.signal(signal.SIGINT, lambda number, frame: None)
            sys.exit(subprocess.call(words))
        # Python ignores these two, and the program would inherit that.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        os.execv(program, words)
    except OSError as error:
        sys.exit(f"helix: cannot run {program}: {error.strerror}. Reinstall helix-gpu, on a file system that allows programs.")


if __name__ == "__main__":
    main()
