"""What `10_trade_offs` needs: fronts of makespan against energy, and where plans land on them."""
