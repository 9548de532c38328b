"""`python -m app`, and the bundle's entry point."""

import sys

from app.cli.main import main

sys.exit(main())
