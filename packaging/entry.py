"""Where the stand-alone program starts."""

import multiprocessing
import sys

from mechsim_app.cli import main

if __name__ == "__main__":
    multiprocessing.freeze_support()  # a sweep's workers are this same program, and part ways here
    sys.exit(main())
