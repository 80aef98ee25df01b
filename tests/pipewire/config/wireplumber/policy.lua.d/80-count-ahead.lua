-- For WirePlumber 0.4.
load_script("count-ahead.lua")
