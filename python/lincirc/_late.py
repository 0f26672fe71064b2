"""The modules that need NumPy are imported late, since it takes longer to import than most commands take to run."""

import os
import sys
import threading

# Held around each such import. A fork waits for it, or the child would wait for ever on a thread that it lacks.
importing = threading.RLock()

if sys.platform != "win32":
    os.register_at_fork(before=importing.acquire, after_in_parent=importing.release, after_in_child=importing.release)
