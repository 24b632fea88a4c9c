"""What every layer uses: plain data, checks on arguments, budgets, threads and messages."""
