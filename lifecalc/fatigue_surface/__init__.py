"""The fatigue surface: stress amplitude against cycles and one more factor, fitted to tests."""
