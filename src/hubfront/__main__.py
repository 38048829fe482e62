import sys

from hubfront.cli import main

sys.exit(main())
