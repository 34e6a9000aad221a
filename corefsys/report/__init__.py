"""What people look at: progress bars, plots and pages."""
