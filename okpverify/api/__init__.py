"""The functions behind the names that `okpverify` exports."""
