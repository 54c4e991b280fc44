from hantadash.cli import main

raise SystemExit(main())
