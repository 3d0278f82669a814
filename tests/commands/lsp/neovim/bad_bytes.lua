-- Types a line with bytes that are no UTF-8, edits after them, and formats.

local function drive()
  await("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  local length = #vim.fn.getline(1)
  vim.api.nvim_buf_set_text(0, 0, length, 0, length, { "", "def b=() -- \233\233" })
  vim.api.nvim_buf_set_text(0, 1, #line(), 1, #line(), { "!" })
  vim.api.nvim_buf_set_text(0, 2, 6, 2, 10, { "b" })
  await("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)

  vim.cmd("normal gQ")
  await("formatting", function() return line():find(" = ") ~= nil end)
  vim.cmd("silent write")
end
