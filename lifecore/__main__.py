import sys

from .extras.cli import main

sys.exit(main())
