from mcviz.cli import main

raise SystemExit(main())
