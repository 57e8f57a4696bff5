import sys

from posbind.cli import main

sys.exit(main())
