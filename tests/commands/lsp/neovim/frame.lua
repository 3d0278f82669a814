-- Runs a test's `drive` in the editor, and quits with its outcome.

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), "no " .. what)
end

local function show(...)
  io.stdout:write(table.concat({ ... }, "\n"), "\n")
end

local function line()
  return vim.fn.getline(2)
end

-- DRIVE

local succeeded, failure = pcall(drive)
if not succeeded then
  io.stderr:write(tostring(failure), "\n")
end
vim.cmd(succeeded and "qall!" or "cquit")
